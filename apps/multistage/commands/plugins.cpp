#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/families.hpp>

#include "cli/command.hpp"
#include "starter/project.hpp"

namespace multistage::app {
namespace {

int list_plugins(Invocation& invocation) {
  const Registry families = invocation.families();
  invocation.out() << (invocation.json() ? to_json(families)
                                         : to_text(families, Invocation::front_end()));
  return 0;
}

int check_plugin(Invocation& invocation) {
  const std::string given = *invocation.text("NAME_OR_PATH");
  const FamilyCheck checked =
      check_family(is_plugin_path(given) ? load_plugin(given) : invocation.families().plugin(given),
                   Invocation::front_end());
  invocation.out() << (invocation.json() ? to_json(checked) : to_text(checked));
  return checked.failures() == 0 ? 0 : 1;
}

int create_plugin(Invocation& invocation) {
  const std::string name = *invocation.text("NAME");
  if (!is_family_name(name)) {
    throw InputError(fmt::format("NAME is {}, but must be {}, as in 'log-normal'", quote(name),
                                 family_name_rule));
  }
  const Registry families = invocation.families();
  const auto& known = families.plugins();
  if (const auto taken = std::ranges::find(known, name, &Plugin::name); taken != known.end()) {
    throw InputError(fmt::format("NAME is '{}', but {} has that name; choose another", name,
                                 taken->path.empty() ? "a linked family" : taken->path.string()));
  }
  const std::string folder = invocation.text("--dir").value_or(name);
  if (folder.empty()) throw InputError("--dir is empty; name a folder, or '.' for this one");
  const auto files = write_starter_project(name, folder);
  const auto commands = starter_project_commands(name);
  if (invocation.json()) {
    invocation.out() << json_text({{"name", name}, {"directory", folder}},
                                  {{"files", files}, {"commands", commands}});
  } else {
    invocation.out() << fmt::format(
        "Wrote a plugin project to {0}. Put your density and sampler in {1}.cpp.\n"
        "To build and try it, in that folder:\n  {2}\n",
        printable(folder), name, fmt::join(commands, "\n  "));
  }
  return 0;
}

}  // namespace

Command plugins_list_command() {
  return {.name = "plugins list",
          .summary = "List the families of distributions",
          .examples = {"multistage plugins list", "multistage plugins list --plugins build --json"},
          .run = list_plugins};
}

Command plugins_check_command() {
  return {
      .name = "plugins check",
      .summary = "Test a family's density, sampler and capabilities",
      .options = {{.name = "NAME_OR_PATH",
                   .kind = Option::Kind::family,
                   .help = "A family, or a plugin's file",
                   .required = true}},
      .examples = {"multistage plugins check poisson", "multistage plugins check build/weibull.so"},
      .run = check_plugin};
}

Command plugins_new_command() {
  return {.name = "plugins new",
          .summary = "Write a plugin project that builds as it is",
          .options = {{.name = "NAME", .help = "The new family's name", .required = true},
                      {.name = "--dir",
                       .kind = Option::Kind::directory,
                       .help = "The project's folder (default: NAME)",
                       .placeholder = "DIR"}},
          .examples = {"multistage plugins new weibull", "multistage plugins new weibull --dir ."},
          .run = create_plugin};
}

}  // namespace multistage::app
