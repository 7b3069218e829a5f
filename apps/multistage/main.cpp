#include "cli/command_line.hpp"
#include "commands/list.hpp"

int main(int argc, char** argv) {
  return multistage::app::run_command_line(multistage::app::all_commands(), argc, argv);
}
