#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/plugin/plugin_model.hpp>

namespace multistage {

/// A family, and the file that it came from, if it was loaded.
struct Plugin {
  std::string name;
  std::filesystem::path path;
  std::shared_ptr<const PluginModel> model;  ///< Keeps the library loaded.
};

/// A file cannot serve as a plugin.
class PluginError : public InputError {
 public:
  PluginError(const std::filesystem::path& file, std::string cause)
      : InputError(file.string() + " " + cause), cause_(std::move(cause)) {}

  const std::string& cause() const { return cause_; }

 private:
  std::string cause_;
};

/// Loads, and so runs, the code in `file`. Throws PluginError; in a build with no loader, always.
Plugin load_plugin(const std::filesystem::path& file);

}  // namespace multistage
