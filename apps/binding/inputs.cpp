#include "binding/inputs.hpp"

#include <algorithm>
#include <fstream>

#include <fmt/format.h>

#include <multistage/plugin/shipped.hpp>
#include <multistage/workflow/detail/text/text.hpp>

#include "binding/tables.hpp"

namespace multistage::binding {

Input::Kind kind_named(std::string_view name) {
  using enum Input::Kind;
  return name == "file" ? file : name == "text" ? text : name == "values" ? values : table;
}

workflow::Source open(const Input& input) {
  if (input.kind == Input::Kind::table) return {csv_of_columns(input.columns), input.name};
  if (input.kind != Input::Kind::file) return {input.text, input.name};
  std::error_code ignored;
  if (std::filesystem::is_directory(input.name, ignored))
    throw InputError(workflow::quote(input.name) + " is a folder; name a file");
  return {std::make_shared<std::ifstream>(input.name, std::ios::binary), input.name};
}

Registry families_for(Arguments& arguments, const OwnFamilies& own) {
  std::vector<std::filesystem::path> folders;
  std::vector<Plugin> others;
  for (const std::string& path : arguments.texts("plugins")) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) {
      folders.emplace_back(path);
    } else if (std::filesystem::exists(path, ignored)) {
      others.push_back(load_plugin(path));
    } else {
      arguments.refuse("plugins", path, "a plugin's file, or a folder of them");
    }
  }
  for (const auto& model : own) others.push_back({model->name(), {}, model});
  for (auto& folder : plugin_path()) folders.push_back(std::move(folder));
  Registry families = shipped_families(Registry(folders));
  for (const Plugin& other : others) {
    if (families.insert(other)) continue;
    const Plugin& known = families.plugin(other.name);
    if (known.model == other.model || (!other.path.empty() && known.path == other.path)) continue;
    throw InputError(fmt::format("there is another family named '{}'; give yours a name of its own",
                                 other.name));
  }
  return families;
}

std::string without_places(std::string message, const Input& input) {
  if (const std::string header = input.name + ": row 0:";
      input.kind == Input::Kind::table && message.starts_with(header))
    return input.name + ":" + message.substr(header.size());
  if (input.kind != Input::Kind::values || !message.starts_with(input.name + ":")) return message;
  return message.substr(message.find(": ") + 2);
}

}  // namespace multistage::binding
