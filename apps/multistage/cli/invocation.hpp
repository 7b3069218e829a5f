#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "io/output_file.hpp"

namespace multistage {
class ObservationModel;
class Registry;
}  // namespace multistage

namespace multistage::app {

struct Option;

/// One run of a command: what the user asked for, by Option::name, and where the answer goes.
class Invocation {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  /// Throws InputError if an output file cannot be written, is an input, or is named twice.
  Invocation(const std::vector<Option>& options, Values values);

  bool has(const std::string& name) const { return !texts(name).empty(); }
  bool json() const { return has("--json"); }
  std::optional<std::string> text(const std::string& name) const;
  const std::vector<std::string>& texts(const std::string& name) const;
  /// Reads 1000000, 1e6 and 1_000_000. Throws InputError unless it is from `least` to `most`.
  std::optional<std::uint64_t> whole(const std::string& name, std::uint64_t least,
                                     std::uint64_t most) const;
  /// The file that an Option::Kind::output_file names.
  std::optional<OutputFile> output(const std::string& name) const;

  /// Standard output; or nowhere, if an output file named "-" has taken that over.
  std::ostream& out();
  /// A line on standard error, after "warning: ".
  static void warn(const std::string& message);

  /// In order of precedence: --plugins, MULTISTAGE_PLUGIN_PATH, then beside the program.
  std::vector<std::filesystem::path> plugin_directories() const;
  /// The families in those directories, loaded on first use, with a warning for each bad file.
  const Registry& registry();
  /// One of them, sooner: the others are not loaded.
  std::shared_ptr<const ObservationModel> family(const std::string& name) const;

 private:
  Values values_;
  bool standard_output_taken_ = false;
  std::ostream nowhere_{nullptr};
  std::shared_ptr<const Registry> registry_;
};

}  // namespace multistage::app
