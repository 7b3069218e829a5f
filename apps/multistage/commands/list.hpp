#pragma once

#include <vector>

#include "cli/command.hpp"

namespace multistage::app {

/// In the order of the help.
std::vector<Command> all_commands();

}  // namespace multistage::app
