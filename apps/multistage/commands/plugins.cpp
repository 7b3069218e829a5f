#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/plugin/conformance.hpp>
#include <multistage/plugin/registry.hpp>

#include "cli/command.hpp"
#include "io/terminal.hpp"
#include "io/text.hpp"
#include "report/json.hpp"
#include "starter/project.hpp"

namespace multistage::app {
namespace {

void print(Invocation& invocation, const Json& json) { invocation.out() << json_text(json); }

/// An infinite bound comes out as null.
Json to_json(const ParameterSpec& spec) {
  constexpr std::array kinds{"real", "integer", "probabilities"};
  return {{"name", spec.name},
          {"description", spec.description},
          {"kind", kinds.at(static_cast<std::size_t>(spec.kind))},
          {"domain", describe_domain(spec)},
          {"lower", spec.lower},
          {"upper", spec.upper},
          {"includes_lower", spec.includes_lower},
          {"includes_upper", spec.includes_upper}};
}

Json to_json(const Registry& registry) {
  Json json{{"plugins", Json::array()}, {"problems", Json::array()}};
  for (const auto& [name, path, model] : registry.plugins()) {
    Json parameters = Json::array();
    for (const ParameterSpec& spec : model->schema()) parameters.push_back(to_json(spec));
    json["plugins"].push_back({{"name", name},
                               {"description", model->description()},
                               {"parameters", parameters},
                               {"capabilities", model->declaration().capabilities()},
                               {"path", path.string()}});
  }
  for (const LoadProblem& problem : registry.problems()) {
    json["problems"].push_back({{"path", problem.path.string()}, {"message", problem.message()}});
  }
  return json;
}

std::string parameter_names(const Plugin& plugin) {
  std::string names;
  for (const ParameterSpec& spec : plugin.model->schema()) {
    names += (names.empty() ? "" : ", ") + spec.name;
  }
  return names;
}

int list(Invocation& invocation) {
  const Registry& registry = invocation.registry();
  if (invocation.json()) {
    print(invocation, to_json(registry));
    return 0;
  }
  std::size_t name_width = 0;
  std::size_t parameter_width = 0;
  for (const Plugin& plugin : registry.plugins()) {
    name_width = std::max(name_width, plugin.name.size());
    parameter_width = std::max(parameter_width, parameter_names(plugin).size());
  }
  std::map<std::filesystem::path, std::string> rows_by_folder;
  for (const Plugin& plugin : registry.plugins()) {
    rows_by_folder[plugin.path.parent_path()] +=
        fmt::format("  {:{}}  {:{}}  {}\n", plugin.name, name_width, parameter_names(plugin),
                    parameter_width, printable(plugin.model->description()));
  }
  for (const auto& [folder, rows] : rows_by_folder) {
    invocation.out() << "In " << printable(folder.string()) << ":\n" << rows << '\n';
  }
  invocation.out()
      << (rows_by_folder.empty()
              ? "No family was found.\n"
              : "'multistage init FAMILY' writes a study that explains the parameters.\n");
  return 0;
}

int check(Invocation& invocation) {
  const std::string given = *invocation.text("NAME_OR_PATH");
  const bool is_path = given.find('/') != std::string::npos || given.ends_with(".so");
  const Plugin plugin = is_path ? load_plugin(given) : invocation.registry().plugin(given);
  const std::vector<Check> checks = check_conformance(plugin.model);
  const auto failures = std::ranges::count(checks, false, &Check::passed);

  if (invocation.json()) {
    Json results = Json::array();
    for (const Check& one : checks) {
      results.push_back({{"name", one.name},
                         {"claim", one.claim},
                         {"passed", one.passed},
                         {"failure", one.passed ? Json() : Json(one.failure)}});
    }
    print(invocation, {{"name", plugin.name},
                       {"path", plugin.path.string()},
                       {"passed", failures == 0},
                       {"checks", results}});
  } else {
    std::ostream& out = invocation.out();
    for (const Check& one : checks) {
      out << (one.passed ? "ok      " : "FAILED  ") << one.claim << '\n';
      if (!one.passed) out << "          " << printable(one.failure) << '\n';
    }
    out << (failures == 0 ? fmt::format("{} passes all {} checks.\n", plugin.name, checks.size())
                          : fmt::format("{} fails {} of {} checks: {}\n", plugin.name, failures,
                                        checks.size(), printable(plugin.path.string())));
  }
  return failures == 0 ? 0 : 1;
}

int create(Invocation& invocation) {
  const std::string name = *invocation.text("NAME");
  if (!is_family_name(name)) {
    throw InputError(fmt::format("NAME is {}, but must be {}, as in 'log-normal'", quote(name),
                                 family_name_rule));
  }
  const auto& known = invocation.registry().plugins();
  if (const auto taken = std::ranges::find(known, name, &Plugin::name); taken != known.end()) {
    throw InputError(fmt::format("NAME is '{}', but {} has that name; choose another", name,
                                 taken->path.string()));
  }
  const std::string folder = invocation.text("--dir").value_or(name);
  if (folder.empty()) throw InputError("--dir is empty; name a folder, or '.' for this one");
  const auto files = write_starter_project(name, folder);
  const auto commands = starter_project_commands(name);
  if (invocation.json()) {
    print(invocation,
          {{"name", name}, {"directory", folder}, {"files", files}, {"commands", commands}});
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
          .run = list};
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
      .run = check};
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
          .run = create};
}

}  // namespace multistage::app
