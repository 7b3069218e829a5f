#include <cmath>

#include <nlohmann/json.hpp>

#include <multistage/core/version.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>

namespace multistage::workflow {
namespace {

const char* error_suffix(bool simulated) { return simulated ? "_se" : "_error_bound"; }

void put(Json& json, const std::string& name, const Estimate& figure, bool simulated) {
  json[name] = finite_json(figure.value);
  json[name + error_suffix(simulated)] =
      std::isfinite(figure.value) ? finite_json(figure.error) : Json();
}

Json distribution_json(const Distribution& distribution) {
  Json json;
  json["median"] = distribution.quantile(0.5);
  json["p90"] = distribution.quantile(0.9);
  json["p99"] = distribution.quantile(0.99);
  json["maximum"] = distribution.maximum ? Json(*distribution.maximum) : Json();
  json["method"] = name_of(distribution.method);
  json["resolution"] = distribution.resolution;
  json["probability_error"] = distribution.error;
  return json;
}

void put_characteristics(Json& json, const Problem& problem,
                         const OperatingCharacteristics& characteristics, bool simulated) {
  json["parameters"] = parameters_json(problem.model->schema(), characteristics.parameters);
  put(json, "expected_observations", characteristics.observations, simulated);
  put(json, "expected_stages", characteristics.stages, simulated);
  Json chances = Json::array();
  Json errors = Json::array();
  for (const Estimate& chance : characteristics.accept) {
    chances.push_back(finite_json(chance.value));
    errors.push_back(finite_json(chance.error));
  }
  json["accept"] = chances;
  json[std::string("accept") + error_suffix(simulated)] = errors;
}

Json characteristics_json(const Problem& problem,
                          const std::vector<OperatingCharacteristics>& under_each, bool simulated) {
  Json list = Json::array();
  for (const OperatingCharacteristics& characteristics : under_each) {
    put_characteristics(list.emplace_back(), problem, characteristics, simulated);
  }
  return list;
}

Json looks_json(const Design& design, const LookSheet& sheet) {
  const auto& under = design.performance.hypotheses;
  Json list = Json::array();
  while (list.size() < sheet.looks.size()) {
    Json json = look_json(design.problem, sheet, list.size());
    for (std::size_t i = 0; i < 2 && list.size() < under[i].accept_at_look.size(); ++i) {
      for (const auto& [name, figure] :
           {std::pair("error_spent", accepted_by(under[i], list.size(), 1 - i)),
            {"stop_probability", stopped_at(under[i], list.size())}}) {
        json[name].push_back(figure.value);
        json[std::string(name) + error_suffix(false)].push_back(figure.error);
      }
    }
    list.push_back(std::move(json));
  }
  return list;
}

void put_design(Json& json, const Design& design) {
  if (const auto sheet = look_sheet(design)) json["looks"] = looks_json(design, *sheet);
  if (design.error_ignoring_futility)
    put(json, "error_ignoring_futility", *design.error_ignoring_futility,
        design.performance.method == Method::simulation);
  if (design.worst_error) {
    json["worst_error"] = worst_error_json(design);
    json["other_guesses"] = characteristics_json(design.problem, design.other_guesses, false);
  }
  if (design.lower_bound) {
    json["lower_bound"] = finite_json(*design.lower_bound);
    json["lower_bound_proven"] = design.lower_bound_proven;
    json["proven_lower_bound"] = finite_json(design.proven_lower_bound.value_or(0));
  }
  for (const double penalty : design.implied_penalties) {
    json["implied_penalties"].push_back(finite_json(penalty));
  }
}

Json figures_json(const CaseResults& results, const Result& result, const Figures& figures) {
  const Problem& problem = result.design.problem;
  Json json;
  json["case"] = case_json(*results.setting);
  json["policy"] = result.entry.label;
  json.update(performance_json(problem, figures.performance));
  put_design(json, result.design);
  if (result.minimizes_worst()) {
    json["worst_at"] = parameters_json(problem.model->schema(), problem.minimize_at[0].parameters);
  }
  // Simulated figures do not carry the design's own.
  for (const std::string& warning : result.design.performance.warnings) {
    if (std::ranges::count(figures.performance.warnings, warning) == 0)
      json["warnings"].push_back(warning);
  }
  if (figures.seed) json["seed"] = *figures.seed;
  if (results.setting->curve) {
    json["curve"] = characteristics_json(problem, figures.curve,
                                         figures.performance.method == Method::simulation);
  }
  return json;
}

Json result_json(const CaseResults& results, const Result& result) {
  Json json = figures_json(results, result, result.figures);
  if (result.second_order_risk) {
    put(json, "second_order_risk", *result.second_order_risk,
        result.performance().method == Method::simulation);
  }
  json["savings"] = Json::array();
  for (const Saving& saving : result.savings) {
    Json& entry = json["savings"].emplace_back();
    entry["over"] = results.results[saving.over].entry.label;
    put(entry, "risk", saving.risk, saving.simulated);
    if (saving.second_order_risk) {
      put(entry, "second_order_risk", *saving.second_order_risk, saving.simulated);
    }
  }
  if (result.simulation) json["simulation"] = figures_json(results, result, *result.simulation);
  return json;
}

}  // namespace

Json as_typed(double value) {
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  return whole ? Json(static_cast<Count>(value)) : finite_json(value);
}

Json finite_json(double value) { return std::isfinite(value) ? Json(value) : Json(); }

Json parameters_json(const Schema& schema, const Parameters& parameters) {
  Json json = Json::object();
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const auto values = values_of(schema, parameters, i);
    json[schema[i].name] = schema[i].kind == ParameterSpec::Kind::probabilities
                               ? Json(std::vector(values.begin(), values.end()))
                               : as_typed(values.front());
  }
  return json;
}

Json look_json(const Problem& problem, const LookSheet& sheet, std::size_t index) {
  const std::array<std::string, 4> names{"efficacy", "futility", "mirrored_efficacy",
                                         "mirrored_futility"};
  const std::string scale = is_reduced(problem)                              ? "_score"
                            : sheet.scale == DecisionTable::Scale::log_ratio ? "_log_ratio"
                                                                             : "_sum";
  const Look& look = sheet.looks[index];
  Json json{{"observations", look.observations}};
  for (int which = 0; which < 2 * problem.sides; ++which) {
    const auto& bound = look.bounds[which];
    json[names[which] + "_z"] = bound ? finite_json(bound->z) : Json();
    json[names[which] + "_p"] = bound ? finite_json(nominal_p(problem, bound->z)) : Json();
    json[names[which] + scale] = bound ? as_typed(bound->value) : Json();
    if (is_reduced(problem))
      json[names[which] + "_effect"] =
          bound ? finite_json(effect_at_z(problem, bound->z, look.observations)) : Json();
  }
  return json;
}

Json case_json(const Case& setting) {
  Json json = Json::object();
  for (const auto& [path, value] : setting.swept) json[path] = as_typed(value);
  return json;
}

Json performance_json(const Problem& problem, const Performance& performance) {
  const bool simulated = performance.method == Method::simulation;
  Json json;
  json["method"] = name_of(performance.method);
  json["first_stage"] = performance.first_stage;
  json["risk"] = finite_json(performance.risk.value);
  if (simulated) json["risk_se"] = finite_json(performance.risk.error);
  json["error_bound"] = simulated ? Json() : finite_json(performance.risk.error);
  put(json, "expected_observations", performance.observations, simulated);
  put(json, "expected_stages", performance.stages, simulated);
  json["hypotheses"] = Json::array();
  for (std::size_t i = 0; i < performance.hypotheses.size(); ++i) {
    const OperatingCharacteristics& characteristics = performance.hypotheses[i];
    Json& entry = json["hypotheses"].emplace_back();
    entry["name"] = problem.hypotheses[i].name;
    put_characteristics(entry, problem, characteristics, simulated);
    put(entry, "error", characteristics.error, simulated);
    if (characteristics.observation_distribution) {
      entry["observation_distribution"] =
          distribution_json(*characteristics.observation_distribution);
    }
    if (characteristics.stage_distribution) {
      entry["stage_distribution"] = distribution_json(*characteristics.stage_distribution);
    }
  }
  if (performance.mirrored) {
    put_characteristics(json["mirrored"], problem, *performance.mirrored, simulated);
    put(json["mirrored"], "error", performance.mirrored->error, simulated);
  }
  json["evaluated_at"] = characteristics_json(problem, performance.evaluated_at, simulated);
  if (performance.replications > 0) json["replications"] = performance.replications;
  json["warnings"] = performance.warnings;
  return json;
}

Json design_json(const Design& design) {
  Json json = performance_json(design.problem, design.performance);
  put_design(json, design);
  return json;
}

std::string to_json(const StudyResults& compared) {
  Json json;
  json["results"] = Json::array();
  for (const CaseResults& results : compared.cases) {
    for (const Result& result : results.results) {
      json["results"].push_back(result_json(results, result));
    }
  }
  json["notes"] = compared.study.notes;
  json["version"] = program_version();
  return json_text(json);
}

std::string json_text(const std::vector<std::pair<std::string, std::string>>& texts,
                      const std::vector<std::pair<std::string, std::vector<std::string>>>& lists) {
  Json json;
  for (const auto& [key, text] : texts) json[key] = text;
  for (const auto& [key, list] : lists) json[key] = list;
  return json_text(json);
}

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace multistage::workflow
