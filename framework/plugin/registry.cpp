#include <algorithm>
#include <set>

#include <fmt/format.h>

#include <multistage/core/spelling.hpp>
#include <multistage/plugin/registry.hpp>

namespace multistage {
namespace fs = std::filesystem;

Registry::Registry(const std::vector<fs::path>& directories) {
  std::set<fs::path> seen;
  for (const fs::path& directory : directories) {
    if (directory.empty()) continue;
    std::set<fs::path> files;
    std::error_code error;
    for (fs::directory_iterator entry(directory, error), end; !error && entry != end;
         entry.increment(error)) {
      if (entry->path().extension() == ".so") files.insert(entry->path());
    }
    if (error)
      problems_.push_back({directory, "cannot be searched for plugins: " + error.message()});
    for (const fs::path& file : files) {
      // One file reached by two routes repeats no name.
      const fs::path real = fs::canonical(file, error);
      if (error || seen.insert(real).second) add(file);
    }
  }
  std::ranges::sort(plugins_, {}, &Plugin::name);
}

void Registry::add(const fs::path& file) {
  try {
    Plugin loaded = load_plugin(file);
    const auto earlier = std::ranges::find(plugins_, loaded.name, &Plugin::name);
    if (earlier != plugins_.end()) {
      throw PluginError(file,
                        fmt::format("repeats the name '{}' of {}; rename or remove one of them",
                                    loaded.name, earlier->path.string()));
    }
    plugins_.push_back(std::move(loaded));
  } catch (const PluginError& error) {
    problems_.push_back({file, error.cause()});
  }
}

const Plugin& Registry::plugin(std::string_view name) const {
  const auto found = std::ranges::find(plugins_, lower_case(name), &Plugin::name);
  if (found != plugins_.end()) return *found;

  std::vector<std::string> names;
  names.reserve(plugins_.size());
  for (const Plugin& known : plugins_) names.push_back(known.name);
  std::string message = fmt::format("unknown family '{}'", name);
  const auto nearest = nearest_word(name, names);
  message += nearest ? fmt::format("; did you mean '{}'?", *nearest) : ".";
  message += names.empty() ? " No plugin was found"
                           : fmt::format(" The families are {}", fmt::join(names, ", "));
  for (const LoadProblem& problem : problems_) message += "\n  " + problem.message();
  throw InputError(message, "model");
}

std::shared_ptr<const ObservationModel> Registry::find(std::string_view name) const {
  return plugin(name).model;
}

}  // namespace multistage
