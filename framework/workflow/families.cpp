#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/families.hpp>

namespace multistage::workflow {
namespace {

/// An infinite bound comes out as null.
Json parameter_json(const ParameterSpec& spec) {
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

std::string parameter_names(const Plugin& plugin) {
  std::string names;
  for (const ParameterSpec& spec : plugin.model->schema()) {
    names += (names.empty() ? "" : ", ") + spec.name;
  }
  return names;
}

}  // namespace

std::string to_json(const Registry& families) {
  Json json{{"plugins", Json::array()}, {"problems", Json::array()}};
  for (const auto& [name, path, model] : families.plugins()) {
    Json parameters = Json::array();
    for (const ParameterSpec& spec : model->schema()) parameters.push_back(parameter_json(spec));
    json["plugins"].push_back({{"name", name},
                               {"description", model->description()},
                               {"parameters", parameters},
                               {"capabilities", model->declaration().capabilities()},
                               {"path", path.string()}});
  }
  for (const LoadProblem& problem : families.problems()) {
    json["problems"].push_back({{"path", problem.path.string()}, {"message", problem.message()}});
  }
  return json_text(json);
}

std::string to_text(const Registry& families, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  std::size_t name_width = 0;
  std::size_t parameter_width = 0;
  for (const Plugin& plugin : families.plugins()) {
    name_width = std::max(name_width, plugin.name.size());
    parameter_width = std::max(parameter_width, parameter_names(plugin).size());
  }
  std::map<std::filesystem::path, std::string> rows_by_folder;
  for (const Plugin& plugin : families.plugins()) {
    rows_by_folder[plugin.path.parent_path()] +=
        fmt::format("  {:{}}  {:{}}  {}\n", plugin.name, name_width, parameter_names(plugin),
                    parameter_width, printable(plugin.model->description()));
  }
  if (rows_by_folder.empty()) return "No family was found.\n";
  std::string text;
  for (const auto& [folder, rows] : rows_by_folder)
    text += fmt::format("{}:\n{}\n",
                        folder.empty() ? "Linked in" : "In " + printable(folder.string()), rows);
  return text + spell_command("init FAMILY") + " writes a study that explains the parameters.\n";
}

std::size_t FamilyCheck::failures() const {
  return std::ranges::count(checks, false, &Check::passed);
}

FamilyCheck check_family(const Plugin& family, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return {family, check_conformance(family.model)};
}

std::string to_text(const FamilyCheck& checked) {
  const auto& [family, checks] = checked;
  std::string text;
  for (const Check& one : checks) {
    text += (one.passed ? "ok      " : "FAILED  ") + one.claim + '\n';
    if (!one.passed) text += "          " + printable(one.failure) + '\n';
  }
  if (checked.failures() == 0)
    return text + fmt::format("{} passes all {} checks.\n", family.name, checks.size());
  return text + fmt::format("{} fails {} of {} checks: {}\n", family.name, checked.failures(),
                            checks.size(), printable(family.path.string()));
}

std::string to_json(const FamilyCheck& checked) {
  Json results = Json::array();
  for (const Check& one : checked.checks) {
    results.push_back({{"name", one.name},
                       {"claim", one.claim},
                       {"passed", one.passed},
                       {"failure", one.passed ? Json() : Json(one.failure)}});
  }
  return json_text({{"name", checked.family.name},
                    {"path", checked.family.path.string()},
                    {"passed", checked.failures() == 0},
                    {"checks", results}});
}

}  // namespace multistage::workflow
