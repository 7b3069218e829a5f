#include "commands/list.hpp"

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

std::vector<Command> all_commands() {
  return {
      // Comparing tests
      study_command(),
      simulate_command(),
      explain_command(),
      // Running one
      design_command(),
      next_command(),
      // Families
      init_command(),
      plugins_list_command(),
      plugins_check_command(),
      plugins_new_command(),
      // Editors and shells
      schema_command(),
      completion_command(),
  };
}

}  // namespace multistage::app
