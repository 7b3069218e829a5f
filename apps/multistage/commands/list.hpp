#pragma once

#include <vector>

#include "cli/command.hpp"

namespace multistage::app {

// Each is defined in a file of this folder.
Command study_command();
Command simulate_command();
Command explain_command();

Command design_command();
Command next_command();

Command init_command();
Command plugins_list_command();
Command plugins_check_command();
Command plugins_new_command();

Command schema_command();
Command completion_command();

/// In the order of the help.
std::vector<Command> all_commands();

}  // namespace multistage::app
