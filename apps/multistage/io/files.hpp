#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <multistage/workflow/source.hpp>

namespace multistage::app {

/// "-" is standard input. Throws InputError if the file cannot be opened.
workflow::Source open_input(const std::string& path);

/// A file that is written whole or not at all. The name "-" stands for standard output.
class OutputFile {
 public:
  /// Throws InputError if the file plainly cannot be written, so that no work is done in vain.
  explicit OutputFile(std::string name);

  const std::string& name() const { return name_; }
  bool is_standard_output() const { return name_ == "-"; }
  bool would_replace(const std::filesystem::path& other) const;

  /// An interrupt or a full disk leaves an existing file as it was, and no other behind. Not to be
  /// called from two threads at once.
  void write(std::string_view content) const;

 private:
  std::string name_;
  std::optional<int> descriptor_;  ///< If it is a file that the program has open already.
  std::filesystem::path target_;   ///< With links followed; empty for a device or a pipe.
};

}  // namespace multistage::app
