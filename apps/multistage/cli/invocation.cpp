#include "cli/invocation.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/plugin/shipped.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/text.hpp>

#include "cli/command.hpp"
#include "system/system.hpp"

namespace multistage::app {

namespace fs = std::filesystem;

/// Without one, the program has the shipped families linked in.
constexpr bool has_loader = MULTISTAGE_HAS_LOADER;

Invocation::Invocation(const std::vector<Option>& options, Values values)
    : values_(std::move(values)) {
  for (const Option& option : options) {
    if (option.kind != Option::Kind::output_file || !has(option.name)) continue;
    const OutputFile file = *output(option.name);
    if (file.is_standard_output()) {
      if (json() || standard_output_taken_) {
        throw InputError(fmt::format(
            "{} is '-', but standard output is already in use; name a file", option.name));
      }
      standard_output_taken_ = true;
      continue;
    }
    for (const Option& other : options) {
      const bool is_file =
          other.kind == Option::Kind::input_file || other.kind == Option::Kind::output_file;
      if (&other == &option || !is_file || !has(other.name)) continue;
      if (file.would_replace(*text(other.name))) {
        throw InputError(fmt::format("{} is '{}', which would overwrite {}; choose another name",
                                     option.name, *text(option.name), other.name));
      }
    }
  }
}

std::optional<std::string> Invocation::text(const std::string& name) const {
  return has(name) ? std::optional(texts(name).back()) : std::nullopt;
}

const std::vector<std::string>& Invocation::texts(const std::string& name) const {
  static const std::vector<std::string> none;
  const auto found = values_.find(name);
  return found == values_.end() ? none : found->second;
}

std::optional<std::uint64_t> Invocation::whole(const std::string& name, std::uint64_t least,
                                               std::uint64_t most) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  const auto value = parse_whole(*given);
  if (!value || *value < least || *value > most) {
    throw InputError(fmt::format("{} is {}, but must be a whole number from {} to {}", name,
                                 quote(*given), least, most));
  }
  return value;
}

std::optional<OutputFile> Invocation::output(const std::string& name) const {
  return has(name) ? std::optional(OutputFile(*text(name))) : std::nullopt;
}

std::ostream& Invocation::out() {
  if (is_interrupted()) throw Cancelled();
  return standard_output_taken_ ? nowhere_ : std::cout;
}

void Invocation::warn(const std::string& message) {
  std::cerr << "warning: " << printable_lines(message) << '\n';
}

void Invocation::warn(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) warn(message);
}

std::vector<fs::path> Invocation::plugin_directories() const {
  std::vector<fs::path> directories;
  std::error_code ignored;
  for (const std::string& given : texts("--plugins")) {
    if (!fs::is_directory(given, ignored)) {
      throw InputError(fmt::format(
          "--plugins is '{}', which is no folder; name the folder that holds the plugin", given));
    }
    directories.push_back(fs::absolute(given));
  }
  for (fs::path& directory : plugin_path()) directories.push_back(std::move(directory));
  if (has_loader) directories.push_back(installation_folder() / "lib/multistage/plugins");
  return directories;
}

Registry Invocation::families(std::string_view wanted) const {
  Registry found(plugin_directories(), wanted);
  for (const LoadProblem& problem : found.problems()) warn(problem.message());
  if constexpr (!has_loader) return shipped_families(std::move(found));
  return found;
}

Study Invocation::study() const {
  return read_study(open_input(*text("FILE")), families(), front_end());
}

FrontEnd Invocation::front_end() {
  const auto as_flag = [](std::string_view option, std::string_view value) {
    std::string flag = fmt::format("--{}", option);
    std::ranges::replace(flag, '_', '-');
    const bool needs_quotes = value.find_first_of(" #!()<>*?&;|$") != std::string_view::npos &&
                              value.find('\'') == std::string_view::npos;
    if (needs_quotes) return fmt::format("{} '{}'", flag, value);
    return value.empty() ? flag : fmt::format("{} {}", flag, value);
  };
  return {.context = {.is_cancelled = is_interrupted},
          .spell_option = as_flag,
          .spell_command = [](std::string_view command) {
            return fmt::format("'multistage {}'", command);
          }};
}

}  // namespace multistage::app
