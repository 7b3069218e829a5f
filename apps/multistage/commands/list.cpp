#include "commands/list.hpp"

namespace multistage::app {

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
