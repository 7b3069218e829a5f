#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

thread_local const FrontEnd* innermost_front_end = nullptr;

}  // namespace

FrontEndScope::FrontEndScope(const FrontEnd& front_end)
    : context_(front_end.context), outer_(std::exchange(innermost_front_end, &front_end)) {}

FrontEndScope::~FrontEndScope() { innermost_front_end = outer_; }

const FrontEnd& current_front_end() {
  static const FrontEnd none;
  return innermost_front_end != nullptr ? *innermost_front_end : none;
}

std::string spell_option(std::string_view option, std::string_view value) {
  if (const auto& spell = current_front_end().spell_option) return spell(option, value);
  return fmt::format("'{}{}{}'", option, value.empty() ? "" : " = ", value);
}

std::string spell_command(std::string_view command) {
  if (const auto& spell = current_front_end().spell_command) return spell(command);
  return fmt::format("the command '{}'", command);
}

void require_within(std::string_view option, double value, std::uint64_t least,
                    std::uint64_t most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} is {}, but must be a whole number from {} to {}",
                               spell_option(option), value, least, most));
}

}  // namespace multistage::workflow
