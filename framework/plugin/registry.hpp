#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <multistage/plugin/load.hpp>

namespace multistage {

/// A file or directory that was passed over.
struct LoadProblem {
  std::filesystem::path path;
  std::string cause;  ///< Words that follow the path: "is truncated: ...".

  std::string message() const { return path.string() + " " + cause; }
};

/// The directories that the environment variable MULTISTAGE_PLUGIN_PATH lists, made absolute.
std::vector<std::filesystem::path> plugin_path();

/// The families in the *.so files of some directories, and those that are linked into the program.
/// A bad file costs only its own family.
class Registry {
 public:
  /// Of two files that declare one name, that in the earlier directory is used; within a directory,
  /// that named after the family. An empty path is ignored: it does not mean the current directory.
  explicit Registry(const std::vector<std::filesystem::path>& directories);

  /// Gives the same answer to `find(family)`, but where it can loads FAMILY.so and no more.
  Registry(const std::vector<std::filesystem::path>& directories, std::string_view family);

  /// Adds a family that is linked into the program, unless one of its name is there already. Its
  /// Plugin::path is empty. Throws InputError if it does not keep to the ABI.
  void link(const multistage_plugin& entry);
  /// The same for any family. Returns whether it was added.
  bool insert(Plugin plugin);

  /// Ignores letter case. Throws InputError, with the key "model", if there is no such family.
  /// The model may outlive the registry.
  std::shared_ptr<const ObservationModel> find(std::string_view name) const;
  /// As `find`, with the file that it came from.
  const Plugin& plugin(std::string_view name) const;

  /// In the order of their names.
  const std::vector<Plugin>& plugins() const { return plugins_; }
  const std::vector<LoadProblem>& problems() const { return problems_; }

 private:
  void search(const std::filesystem::path& directory);
  void add(Plugin plugin);

  std::vector<Plugin> plugins_;
  std::vector<LoadProblem> problems_;
};

}  // namespace multistage
