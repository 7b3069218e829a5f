#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/detail/spelling.hpp>
#include <multistage/plugin/registry.hpp>

namespace multistage {
namespace {
namespace fs = std::filesystem;

/// The family `name`, if the directory has it in the file of that name.
std::optional<Plugin> load_namesake(const fs::path& directory, const std::string& name) {
  const fs::path file = directory / (name + ".so");
  std::error_code ignored;
  if (!is_family_name(name) || !fs::exists(file, ignored)) return std::nullopt;
  try {
    Plugin plugin = load_plugin(file);
    if (plugin.name == name) return plugin;
  } catch (const PluginError&) {
    // The search of the whole directory reports it.
  }
  return std::nullopt;
}

}  // namespace

std::vector<fs::path> plugin_path() {
  std::vector<fs::path> directories;
  const char* variable = std::getenv("MULTISTAGE_PLUGIN_PATH");
  std::istringstream elements(variable == nullptr ? "" : variable);
  for (std::string element; std::getline(elements, element, ':');) {
    // To a shell an empty element is the current directory, from which code is never loaded.
    if (!element.empty()) directories.push_back(fs::absolute(element));
  }
  return directories;
}

Registry::Registry(const std::vector<fs::path>& directories) : Registry(directories, "") {}

Registry::Registry(const std::vector<fs::path>& directories, std::string_view family) {
  const std::string name = lower_case(family);
  std::set<fs::path> seen;
  for (const fs::path& directory : directories) {
    std::error_code unresolved;
    const fs::path real = fs::canonical(directory, unresolved);
    if (directory.empty() || !seen.insert(unresolved ? directory : real).second) continue;
    if (auto plugin = load_namesake(directory, name)) {
      add(std::move(*plugin));
      break;
    }
    search(directory);
  }
  std::ranges::sort(plugins_, {}, &Plugin::name);
}

void Registry::link(const multistage_plugin& entry) {
  auto model = std::make_shared<const PluginModel>(entry, nullptr);
  insert({model->name(), {}, model});
}

bool Registry::insert(Plugin plugin) {
  const auto place = std::ranges::lower_bound(plugins_, plugin.name, {}, &Plugin::name);
  if (place != plugins_.end() && place->name == plugin.name) return false;
  plugins_.insert(place, std::move(plugin));
  return true;
}

void Registry::search(const fs::path& directory) {
  std::set<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry(directory, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().extension() == ".so") files.insert(entry->path());
  }
  if (error) problems_.push_back({directory, "cannot be searched for plugins: " + error.message()});

  std::vector<Plugin> oddly_named;
  for (const fs::path& file : files) {
    try {
      Plugin plugin = load_plugin(file);
      if (file.stem() == plugin.name) {
        add(std::move(plugin));
      } else {
        oddly_named.push_back(std::move(plugin));
      }
    } catch (const PluginError& problem) {
      problems_.push_back({file, problem.cause()});
    }
  }
  for (Plugin& plugin : oddly_named) add(std::move(plugin));
}

void Registry::add(Plugin plugin) {
  const auto earlier = std::ranges::find(plugins_, plugin.name, &Plugin::name);
  if (earlier == plugins_.end()) {
    plugins_.push_back(std::move(plugin));
  } else if (earlier->path != plugin.path) {  // Else it is one file, reached by two links.
    problems_.push_back(
        {plugin.path,
         fmt::format(
             "repeats the name '{}' of {}, which is used instead; rename or remove one of them",
             plugin.name, earlier->path.string())});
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
