#pragma once

#include <string>
#include <vector>

#include "cli/invocation.hpp"

namespace multistage::app {

/// An option or a positional argument, as the parser, the help and shell completion see it.
struct Option {
  enum class Kind { flag, text, input_file, output_file, directory, family };

  std::string name;  ///< "--csv"; or, for a positional argument, "FILE".
  Kind kind = Kind::text;
  std::string help;
  std::string placeholder;  ///< Stands for an option's value in the help: "N".
  std::string short_name;   ///< "-o".
  bool required = false;
  bool repeated = false;
  std::vector<std::string> choices;  ///< If not empty, the only values allowed.

  bool is_positional() const { return !name.starts_with('-'); }
};

/// A command, as plain data. Each also takes --json, --help and --plugins.
struct Command {
  std::string name;  ///< "study"; or "plugins list", for one of a group.
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;  ///< Whole command lines.
  bool computes = false;              ///< Takes --threads, which holds while `run` runs.
  /// Returns the exit status. An InputError becomes status 2, any other exception status 1.
  int (*run)(Invocation&) = nullptr;
};

/// The options that stand before a command's name as well as after it.
std::vector<Option> global_options();

/// The command's own options, then the common ones.
std::vector<Option> options_of(const Command& command);

}  // namespace multistage::app
