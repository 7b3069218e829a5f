#include "cli/command.hpp"

namespace multistage::app {

std::vector<Option> global_options() {
  return {
      {.name = "--json", .kind = Option::Kind::flag, .help = "Print JSON, and nothing else"},
      {.name = "--plugins",
       .kind = Option::Kind::directory,
       .help = "Look for families in this folder too",
       .placeholder = "DIR",
       .repeated = true},
  };
}

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = command.options;
  if (command.computes) {
    options.push_back({.name = "--threads",
                       .help = "Use at most N threads (default: every core)",
                       .placeholder = "N"});
  }
  for (Option& option : global_options()) options.push_back(std::move(option));
  return options;
}

}  // namespace multistage::app
