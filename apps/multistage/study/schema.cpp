#include "study/schema.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include <multistage/plugin/registry.hpp>

#include "io/compact_json.hpp"
#include "study/limits.hpp"
#include "study/read_policies.hpp"
#include "study/read_problem.hpp"

namespace multistage::app {
namespace {

using Json = nlohmann::ordered_json;

Json entry(const std::string& key, Json value) {
  Json json;
  json[key] = std::move(value);
  return json;
}

Json described(const std::string& description, const Json& schema) {
  Json json = entry("description", description);
  json.update(schema);
  return json;
}

Json defined(const std::string& name) { return entry("$ref", "#/definitions/" + name); }
Json typed(const char* type) { return entry("type", type); }
Json any_of(const std::vector<Json>& schemas) { return entry("anyOf", schemas); }
Json words(const std::vector<std::string>& allowed) { return entry("enum", allowed); }

/// A number within `bounds`; or one such as 5%, 1_000 or 1/3, which an editor takes for a text.
Json number(const Json& bounds = Json::object(), const char* type = "number") {
  Json json{{"type", Json::array({type, "string"})}, {"pattern", "^[-+]?[0-9.][-+0-9._eE/% ]*$"}};
  json.update(bounds);
  return json;
}

Json positive() { return number(entry("exclusiveMinimum", 0)); }

Json whole(std::uint64_t least, std::uint64_t most = largest_stage) {
  return number({{"minimum", least}, {"maximum", most}}, "integer");
}

Json map_of(const Json& properties, const std::vector<std::string>& required = {}) {
  Json json{{"type", "object"}, {"additionalProperties", false}};
  json["properties"] = properties;
  if (!required.empty()) json["required"] = required;
  return json;
}

Json list_of(const Json& item, std::size_t least, std::size_t most) {
  Json json{{"type", "array"}, {"minItems", least}, {"maxItems", most}};
  json["items"] = item;
  return json;
}

/// A lone value stands for a list of one.
Json one_or_more(const Json& item, std::size_t most) {
  return any_of({list_of(item, 1, most), item});
}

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
  return described(spec.description, is_list ? list_of(value, 2, most_values) : value);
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
  add("penalty", "The loss for rejecting it when it is true (default: 1)", positive());
  add("error", "In place of a penalty: the largest chance of rejecting it when it is true",
      number({{"exclusiveMinimum", 0}, {"exclusiveMaximum", 1}}));
  add("weight", "The relative weight of this distribution (default: 1)", positive());
  add("label", "What reports and --policy call this policy", name);
  add("max_stages", "The most stages", whole(1));
  add("min_stage_size", "The fewest observations in a stage", whole(1));
  add("max_stage_size", "The most observations in a stage", whole(1));
  add("multiple_of", "Every stage's size is a multiple of this", whole(1));
  add("max_total", "The most observations in all", whole(1));
  add("first_stage", "The size of the first stage", whole(1));
  add("minimize_at",
      "Where the cost of sampling is averaged, in place of the priors; or 'worst', for where it is "
      "greatest",
      any_of({one_or_more(typed("object"), most_points), words({"worst"})}));
  add("tolerance", "The relative gap to aim for between the risk and its lower bound",
      number({{"minimum", 1e-9}, {"maximum", 0.1}}));
  add("sampler", "The paper's sampler (default: o)", words({"o", "plus"}));
  add("stages", "The number of planned stages, m (default: m*)", whole(1));
  add("z", "The quantile of the last planned stage", number());
  add("restart", "The less informative side starts its stages afresh", typed("boolean"));
  add("size", "The size of every stage (default: best)", any_of({whole(1), words({"best"})}));
  return keys;
}

Json policy() {
  std::vector<Json> forms{words(policy_names())};
  for (const std::string& name : policy_names()) {
    Json properties = entry("name", words({name}));
    for (const std::string& key : policy_option_keys(name)) properties[key] = defined(key);
    properties["label"] = defined("label");
    forms.push_back(map_of(properties, {"name"}));
  }
  return any_of(forms);
}

/// If the model is this family, every distribution has its parameters.
Json family_rule(const Plugin& family) {
  const auto parameters_and = [&](const std::vector<std::string>& keys) {
    Json properties = Json::object();
    for (const ParameterSpec& spec : family.model->schema()) {
      properties[spec.name] = defined(family.name + "." + spec.name);
    }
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
  const Json name = words({family.name});
  Json names_it = map_of(entry("family", name), {"family"});
  names_it.erase("additionalProperties");

  Json sections = entry("model", any_of({name, parameters_and({"family"})}));
  sections["hypotheses"] = each(parameters_and({"name", "prior", "penalty", "error"}));
  sections["evaluate_at"] = each(parameters_and({}));
  sections["policies"] =
      each(entry("properties", entry("minimize_at", each(parameters_and({"weight"})))));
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
      one_or_more(typed("object"), most_hypotheses));
  add("costs", "Any two of observation, stage and ratio",
      map_of({{"observation", described("The cost of an observation, c", positive())},
              {"stage", described("The cost of a stage, d", number(entry("minimum", 0)))},
              {"ratio", described("stage / observation", number(entry("minimum", 0)))}}));
  add("goal", "What the test is for (default: decide)",
      any_of({words(goal_names()),
              map_of({{"name", words(goal_names())},
                      {"boundary", described("For cross: the sum to reach", positive())}},
                     {"name"})}));
  add("policies", "The tests to design and compare", one_or_more(defined("policy"), most_policies));
  add("evaluate_at", "Further true distributions to evaluate under",
      any_of({list_of(typed("object"), 0, most_points), typed("object")}));
  add("curve", "Evaluate along a range of one parameter",
      any_of({typed("boolean"), map_of({{"parameter", typed("string")},
                                        {"from", number()},
                                        {"to", number()},
                                        {"points", whole(2, most_points)}})}));
  add("simulation", "Check the figures by simulation",
      any_of({typed("boolean"), map_of({{"replications", whole(2, most_replications)},
                                        {"seed", number(entry("minimum", 0), "integer")}})}));
  Json sweep = typed("object");
  sweep["additionalProperties"] = one_or_more(number(), most_cases);
  add("sweep", "Values to try for numeric keys, each named by its dotted path",
      one_or_more(sweep, most_cases));
  add("$schema", "For editors; the program passes over it", typed("string"));
  return json;
}

}  // namespace

std::string study_schema(const Registry& registry) {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
              {"title", "multistage study"}};
  schema.update(map_of(sections(), {"model", "hypotheses"}));
  Json definitions = common_keys();
  definitions["policy"] = policy();
  for (const Plugin& family : registry.plugins()) {
    schema["allOf"].push_back(family_rule(family));
    definitions["family"]["enum"].push_back(family.name);
    for (const ParameterSpec& spec : family.model->schema()) {
      definitions[family.name + "." + spec.name] = parameter(spec);
    }
  }
  schema["definitions"] = definitions;
  return compact_text(schema);
}

}  // namespace multistage::app
