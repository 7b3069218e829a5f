#include "cli/completion.hpp"

#include <multistage/workflow/detail/report/json.hpp>

#include "commands/list.hpp"

namespace multistage::app {
namespace {

int run_completion(Invocation& invocation) {
  std::vector<std::string> families;
  const Registry found = invocation.families();
  for (const Plugin& plugin : found.plugins()) families.push_back(plugin.name);
  const std::string shell = *invocation.text("SHELL");
  const std::string script = completion_script(shell, all_commands(), families);
  invocation.out() << (invocation.json() ? json_text({{"shell", shell}, {"script", script}}, {})
                                         : script);
  return 0;
}

}  // namespace

Command completion_command() {
  return {.name = "completion",
          .summary = "Print a script by which a shell completes commands and options",
          .options = {{.name = "SHELL",
                       .help = "bash, zsh or fish",
                       .required = true,
                       .choices = {"bash", "zsh", "fish"}}},
          .examples = {"source <(multistage completion bash)",
                       "multistage completion fish > ~/.config/fish/completions/multistage.fish"},
          .run = run_completion};
}

}  // namespace multistage::app
