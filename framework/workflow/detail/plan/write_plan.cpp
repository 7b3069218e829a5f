#include <cmath>

#include <nlohmann/json.hpp>

#include <multistage/core/version.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/detail/plan/format.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/study/read_problem.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/values/compact_json.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {
namespace {

/// Whole numbers without a point, which halves a large plan; null for infinity.
Json number(double value) {
  if (!std::isfinite(value)) return nullptr;
  return std::abs(value) < 1e15 && value == std::floor(value) ? Json(static_cast<Count>(value))
                                                              : Json(value);
}

Json problem_json(const Problem& problem) {
  const Schema& schema = problem.model->schema();
  Json json{{"model", problem.model->name()},
            {"goal", goal_names()[static_cast<std::size_t>(problem.goal)]}};
  if (problem.sides == 2) json["sides"] = 2;
  if (const ScoreModel* model = score_model(problem)) {
    const Arms& arms = model->arms();
    if (arms.nuisance.unknown) json["unknown"] = Json::array({schema[*arms.nuisance.unknown].name});
    if (arms.has_control()) {
      json["control"] = parameters_json(arms.family->schema(), *arms.nuisance.control);
      json["effect"] = effect_names()[static_cast<std::size_t>(arms.effect)];
    }
    json["allocation"] = number(arms.nuisance.allocation);
  }
  if (problem.goal == Goal::cross) json["boundary"] = number(problem.boundary);
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    Json entry{{"name", hypothesis.name},
               {"parameters", parameters_json(schema, hypothesis.parameters)},
               {"prior", hypothesis.prior},
               {"penalty", number(hypothesis.penalty)}};
    if (hypothesis.error_target) entry["error"] = *hypothesis.error_target;
    if (!hypothesis.losses.empty()) entry["losses"] = hypothesis.losses;
    json["hypotheses"].push_back(std::move(entry));
  }
  json["costs"] = {{"observation", number(problem.costs.observation)},
                   {"stage", number(problem.costs.stage)}};
  for (const auto& [parameters, weight] : problem.minimize_at) {
    json["minimize_at"].push_back(
        {{"parameters", parameters_json(schema, parameters)}, {"weight", weight}});
  }
  return json;
}

Json control_json(const ErrorControl& control) {
  Json json{{"level", control.level}};
  if (!control.spending) return json;
  for (const auto& [key, function] : {std::pair("efficacy", control.spending->efficacy),
                                      {"futility", control.spending->futility}}) {
    json[key] = {{"name", boundary_names()[static_cast<std::size_t>(function.kind)]},
                 {"parameter", function.parameter}};
  }
  return json;
}

Json policy_json(const Plan& plan) {
  const auto record = plan.policy->record();
  if (!record) throw std::logic_error("the policy '" + plan.policy_name + "' cannot be stored");
  const Limits& limits = plan.limits;
  Json json{{"name", plan.policy_name}, {"label", plan.policy_label}, {"errors", plan.errors}};
  json["limits"] = {{"min_stage_size", limits.min_stage_size}, {"multiple_of", limits.multiple_of}};
  if (limits.max_stages) json["limits"]["max_stages"] = *limits.max_stages;
  if (limits.max_stage_size) json["limits"]["max_stage_size"] = *limits.max_stage_size;
  if (limits.max_total) json["limits"]["max_total"] = *limits.max_total;
  if (limits.first_stage) json["limits"]["first_stage"] = *limits.first_stage;
  if (!plan.binding) json["binding"] = false;
  if (plan.worst_error) json["worst_error"] = *plan.worst_error;
  if (plan.error_control) json["error_control"] = control_json(*plan.error_control);
  json["kind"] = record->kind;
  json["fields"] = Json::object();
  for (const auto& [name, values] : record->fields) {
    Json& list = json["fields"][name] = Json::array();
    for (const double value : values) list.push_back(number(value));
  }
  return json;
}

Json table_json(const Problem& problem, const DecisionTable& table) {
  Json json{{"scale", scale_name(problem, table.scale)},
            {"description", describe_scale(problem, table.scale)},
            {"first_stage", table.first_stage},
            {"complete", table.complete},
            {"rows", Json::array()}};
  if (table.first_memory != 0) json["branch"] = table.first_memory;
  for (const auto& row : table.rows) {
    Json line{{"stages", row.stages > 0 ? Json(row.stages) : Json()},
              {"observations", row.observations > 0 ? Json(row.observations) : Json()}};
    if (row.memory != 0) line["branch"] = row.memory;
    for (const auto& [from, to, action] : row.entries) {
      Json entry{{"from", number(from)}, {"to", number(to)}};
      if (action.stops()) entry["decision"] = problem.hypotheses[action.decision].name;
      if (!action.stops()) entry["next_stage"] = action.size;
      if (!action.stops() && action.memory != 0) entry["branch"] = action.memory;
      line["entries"].push_back(std::move(entry));
    }
    json["rows"].push_back(std::move(line));
  }
  return json;
}

}  // namespace

std::optional<ErrorControl> error_control_for(const Plan& plan) {
  const Problem& problem = plan.problem;
  if (!has_likelihoods(problem) || (problem.prices_errors && !problem.has_error_targets()))
    return std::nullopt;
  // The user's own plan may have no target, or may miss it.
  const std::size_t null = first_with_error(problem);
  const PolicyKind* kind = find_policy_kind(plan.policy_name);
  const double own = kind != nullptr && !kind->is_designed ? plan.errors[null] : 0;
  return ErrorControl{std::max(own, problem.hypotheses[null].error_target.value_or(0))};
}

std::string checksum_of(const Plan& plan) {
  if (!plan.checksum.empty() || !plan.policy->record()) return plan.checksum;
  return plan_checksum({{"problem", problem_json(plan.problem)}, {"policy", policy_json(plan)}});
}

Plan make_plan(const Study& study, const Case& setting, const PolicyEntry& entry,
               const Design& design) {
  Plan plan{.program_version = program_version(),
            .study_source = study.source,
            .study_text = study.text,
            .swept = setting.swept,
            .policy_name = entry.name,
            .policy_label = entry.label,
            .problem = design.problem,
            .policy = design.policy};
  plan.limits = entry.specification.limits;
  for (const OperatingCharacteristics& characteristics : design.performance.hypotheses)
    plan.errors.push_back(characteristics.error.value);
  plan.warnings = design.performance.warnings;
  plan.binding = !design.error_ignoring_futility;
  plan.error_control = error_control_for(plan);
  if (plan.error_control)
    plan.error_control = {design.normal_level.value_or(plan.error_control->level),
                          entry.specification.spending};
  if (design.worst_error) plan.worst_error = design.worst_error->error.value;
  return plan;
}

std::string plan_text(const Plan& plan, const Json& characteristics,
                      const std::optional<DecisionTable>& table) {
  Json json{{"format", plan_format},
            {"version", plan_version},
            {"program_version", plan.program_version},
            {"checksum", ""}};
  json["study"] = {{"source", plan.study_source},
                   {"case", case_json({.swept = plan.swept})},
                   {"text", plan.study_text}};
  json["problem"] = problem_json(plan.problem);
  json["operating_characteristics"] = characteristics;
  json["policy"] = policy_json(plan);
  json["decision_table"] = table ? table_json(plan.problem, *table) : Json();
  json["checksum"] = plan_checksum(json);
  std::string text = compact_text(json);
  check_plan_size(text, "ask for fewer " + spell_option("rows") +
                            ", or give the policy a larger 'multiple_of'");
  return text;
}

}  // namespace multistage::workflow
