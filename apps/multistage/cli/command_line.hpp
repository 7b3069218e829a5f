#pragma once

#include <vector>

#include "cli/command.hpp"

namespace multistage::app {

/// Parses the arguments and runs the command they name. Gives the exit status: 0 done, 2 bad
/// input, 1 anything else.
int run_command_line(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace multistage::app
