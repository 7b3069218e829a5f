#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace multistage::testing {

/// What a command did.
struct Outcome {
  int status = 0;  ///< 128 + N if signal N ended it.
  std::string out;
  std::string err;
};

/// The checkout that the tests were built from.
std::filesystem::path source_folder();
std::string read_file(const std::filesystem::path& path);
/// `text` as one word of a shell command.
std::string shell_word(std::string_view text);

/// A new folder in which to run the built program; removed when this ends. A suite that runs the
/// program needs add_dependencies(NAME_tests multistage).
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  const std::filesystem::path& path() const { return folder_; }
  /// Creates the folders in `name` as needed.
  void write(const std::string& name, std::string_view content) const;
  std::string read(const std::string& name) const { return read_file(folder_ / name); }

  /// Runs a shell command here, with the built program on PATH and `input` on standard input.
  Outcome shell(const std::string& command, std::string_view input = {}) const;
  /// Runs `multistage ARGUMENTS`, which the shell splits.
  Outcome run(const std::string& arguments, std::string_view input = {}) const {
    return shell("multistage " + arguments, input);
  }

 private:
  std::filesystem::path folder_;
};

}  // namespace multistage::testing
