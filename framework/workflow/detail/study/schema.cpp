#include <cmath>

#include <nlohmann/json.hpp>

#include <multistage/plugin/registry.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/study/read_problem.hpp>
#include <multistage/workflow/detail/values/compact_json.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {
namespace {

using namespace schema_parts;

Json parameter(const ParameterSpec& spec) {
  Json bounds = Json::object();
  if (std::isfinite(spec.lower)) {
    bounds[spec.includes_lower ? "minimum" : "exclusiveMinimum"] = spec.lower;
  }
  if (std::isfinite(spec.upper)) {
    bounds[spec.includes_upper ? "maximum" : "exclusiveMaximum"] = spec.upper;
  }
  const Json value =
      number(bounds, spec.kind == ParameterSpec::Kind::integer ? "integer" : "number");
  const bool is_list = spec.kind == ParameterSpec::Kind::probabilities;
  return described(spec.description, is_list ? list_of(value, 2, max_values) : value);
}

/// Policies share the definition of an option, unless one has its own meaning for the key.
std::string definition_of(const PolicyKind& kind, const PolicyOption& option) {
  for (const PolicyKind& first : policy_kinds()) {
    const auto same = std::ranges::find(first.options, option.key, &PolicyOption::key);
    if (same != first.options.end())
      return same->description == option.description ? option.key : kind.name + "." + option.key;
  }
  return option.key;
}

/// What is the same for every family, by key.
Json common_keys() {
  const Json name{{"type", Json::array({"string", "number", "boolean", "null"})}};
  Json keys;
  const auto add = [&](const char* key, const char* description, const Json& schema) {
    keys[key] = described(description, schema);
  };
  add("name", "What reports call this hypothesis (default: H0, H1, ...)", name);
  add("prior", "Its probability before any data (default: an equal share)",
      number({{"exclusiveMinimum", 0}, {"maximum", 1}}));
  Json by_decision = typed("object");
  by_decision["additionalProperties"] = number(entry("minimum", 0));
  add("penalty",
      "The loss for rejecting it when it is true (default: 1), or for accepting each other "
      "hypothesis, by name",
      any_of({positive(), by_decision}));
  add("error", "In place of a penalty: the largest chance of rejecting it when it is true",
      number({{"exclusiveMinimum", 0}, {"exclusiveMaximum", 1}}));
  add("mtbf", "In place of a rate: the mean time between failures, 1 / rate", positive());
  add("control_value", "With two arms: the control's value of that parameter", number());
  add("weight", "The relative weight of this distribution (default: 1)", positive());
  add("label", "What reports call this policy, and what it is chosen by", name);
  add("errors_of", "The label of another policy, whose error rates are the targets of this one",
      name);
  for (const PolicyKind& kind : policy_kinds()) {
    for (const PolicyOption& option : kind.options)
      keys[definition_of(kind, option)] = described(option.description, *option.schema);
  }
  return keys;
}

Json policy() {
  std::vector<Json> forms{words(policy_names())};
  for (const PolicyKind& kind : policy_kinds()) {
    Json properties = entry("name", words({kind.name}));
    for (const PolicyOption& option : kind.options)
      properties[option.key] = defined(definition_of(kind, option));
    properties["label"] = defined("label");
    if (kind.is_designed) properties["errors_of"] = defined("errors_of");
    forms.push_back(map_of(properties, {"name"}));
  }
  return any_of(forms);
}

/// If the model is this family, every distribution has its parameters.
Json family_rule(const ObservationModel& family) {
  const auto parameters_and = [&](const std::vector<std::string>& keys) {
    Json properties = Json::object();
    for (const ParameterSpec& spec : family.schema()) {
      properties[spec.name] = defined(family.name() + "." + spec.name);
    }
    if (takes_mtbf(family.schema())) properties["mtbf"] = defined("mtbf");
    for (const std::string& key : keys) properties[key] = defined(key);
    return map_of(properties);
  };
  // Unlike `one_or_more`, this adds to what the study's own properties say of a list.
  const auto each = [](const Json& item) {
    Json json = entry("items", item);
    json["if"] = typed("object");
    json["then"] = item;
    return json;
  };
  const Json name = words({family.name()});
  Json names_it = map_of(entry("family", name), {"family"});
  names_it.erase("additionalProperties");

  Json sections = entry("model", any_of({name, parameters_and({"family"})}));
  sections["hypotheses"] = each(parameters_and({"name", "prior", "penalty", "error"}));
  sections["control"] = parameters_and({});
  const auto truth_and = [&](const std::vector<std::string>& keys) {
    Json json = parameters_and(keys);
    json["patternProperties"] = entry("^control_", defined("control_value"));
    return json;
  };
  sections["evaluate_at"] = each(truth_and({}));
  sections["policies"] =
      each(entry("properties", entry("minimize_at", each(truth_and({"weight"})))));
  Json rule = entry("if", entry("properties", entry("model", any_of({name, names_it}))));
  rule["if"]["required"] = Json::array({"model"});
  rule["then"] = entry("properties", sections);
  return rule;
}

Json sections() {
  Json json;
  const auto add = [&](const char* key, const char* description, const Json& schema) {
    json[key] = described(description, schema);
  };
  Json model = map_of(entry("family", defined("family")), {"family"});
  model.erase("additionalProperties");
  add("model", "The family of distributions, alone or with the parameters that hypotheses share",
      any_of({defined("family"), model}));
  add("hypotheses", "The distributions to decide between",
      one_or_more(typed("object"), max_hypotheses));
  add("sides", "2 mirrors the second hypothesis about the first (default: 1)", whole(1, 2));
  add("unknown", "The standard deviation, if its value is only a planning guess: [sd]",
      any_of({list_of(typed("string"), 0, 1), typed("string")}));
  add("control", "A second arm, with planning values; the hypotheses describe the treated arm",
      typed("object"));
  add("effect", "How two arms are compared (default: ratio for rates, else difference)",
      words(effect_names()));
  add("allocation", "Treated for each control (default: 1)", positive());
  add("costs", "Any two of observation, stage and ratio",
      map_of({{"observation", described("The cost of an observation, c", positive())},
              {"stage", described("The cost of a stage, d", number(entry("minimum", 0)))},
              {"ratio", described("stage / observation", number(entry("minimum", 0)))}}));
  add("goal", "What the test is for (default: decide)",
      any_of({words(goal_names()),
              map_of({{"name", words(goal_names())},
                      {"boundary", described("For cross: the sum to reach", positive())}},
                     {"name"})}));
  add("policies", "The tests to design and compare", one_or_more(defined("policy"), max_policies));
  add("evaluate_at", "Further true distributions to evaluate under",
      any_of({list_of(typed("object"), 0, max_points), typed("object")}));
  add("curve", "Evaluate along a range of one parameter",
      any_of({typed("boolean"), map_of({{"parameter", typed("string")},
                                        {"from", number()},
                                        {"to", number()},
                                        {"points", whole(2, max_points)}})}));
  add("simulation", "Check the figures by simulation",
      any_of({typed("boolean"), map_of({{"replications", whole(min_replications, max_replications)},
                                        {"seed", number(entry("minimum", 0), "integer")}})}));
  Json sweep = typed("object");
  sweep["additionalProperties"] = one_or_more(number(), max_cases);
  add("sweep", "Values to try for numeric keys, each named by its dotted path",
      one_or_more(sweep, max_cases));
  add("$schema", "For editors; the program passes over it", typed("string"));
  return json;
}

}  // namespace

std::string study_schema(const Registry& families) {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
              {"title", "multistage study"}};
  schema.update(map_of(sections(), {"model", "hypotheses"}));
  Json definitions = common_keys();
  definitions["policy"] = policy();
  std::vector<std::shared_ptr<const ObservationModel>> models;
  for (const Plugin& family : families.plugins()) models.push_back(family.model);
  models.push_back(time_to_event());
  for (const auto& model : models) {
    schema["allOf"].push_back(family_rule(*model));
    definitions["family"]["enum"].push_back(model->name());
    for (const ParameterSpec& spec : model->schema())
      definitions[model->name() + "." + spec.name] = parameter(spec);
  }
  schema["definitions"] = definitions;
  return compact_text(schema);
}

}  // namespace multistage::workflow
