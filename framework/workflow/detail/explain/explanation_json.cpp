#include <array>

#include <nlohmann/json.hpp>

#include <multistage/asymptotic/risk.hpp>
#include <multistage/workflow/detail/explain/explanation_json.hpp>

namespace multistage::workflow {
namespace {

// In the order of their enumerations.
constexpr std::array kind_names{"cross", "power-one", "I", "II", "unsolved", "several"};
constexpr std::array law_names{"lattice", "discrete-nonlattice", "strongly-nonlattice", "mixed"};

Json finding_json(Finding finding) {
  return finding == Finding::undecided ? Json() : Json(finding == Finding::yes);
}

void put_forecast(Json& json, const std::optional<Forecast>& given) {
  const Forecast forecast = given.value_or(Forecast{});
  const auto put = [&](const char* name, const Json& value) {
    json[name] = given ? value : Json();
  };
  put("threshold", forecast.threshold);
  put("distance", forecast.distance);
  put("band", forecast.band ? Json(*forecast.band) : Json());
  put("stages", forecast.stages);
  put("z", finite_json(forecast.z));
  put("stage_factor", asymptotic::stage_factor(forecast.stages, forecast.z));
  put("follows_exploration", forecast.follows_exploration);
  put("schedule", forecast.schedule);
}

Json pair_json(const Problem& problem, const PairFacts& pair) {
  const Increment& increment = pair.increment;
  Json json;
  json["true"] = problem.hypotheses[pair.truth].name;
  json["against"] =
      problem.goal == Goal::cross ? Json() : Json(problem.hypotheses[pair.rival].name);
  json["information"] = finite_json(increment.moments.mean);
  json["variance"] = finite_json(increment.moments.variance);
  json["drift"] = finite_json(pair.drift);
  json["kind"] = law_names.at(static_cast<std::size_t>(increment.kind));
  json["lattice"] = Json();
  if (increment.lattice) {
    json["lattice"]["span"] = increment.lattice->span;
    json["lattice"]["offset"] = increment.lattice->offset;
    json["lattice"]["arithmetic"] = increment.arithmetic;
  }
  json["fourth_moment"] = finding_json(increment.fourth_moment);
  json["generating_function"] = finding_json(increment.generating_function);
  json["conditions"] = pair.conditions;
  json["doubts"] = increment.doubts;
  put_forecast(json, pair.forecast);
  return json;
}

Json advice_json(const Advice& advice) {
  Json list = Json::array();
  for (const auto& [stages, ratios] : advice.choices) {
    Json& json = list.emplace_back();
    json["stages"] = stages;
    json["observations"] = advice.observations;
    json["unit_penalties"] = advice.unit_penalties;
    json["costs"] = Json();
    json["least_ratio"] = ratios ? Json(ratios->least) : Json();
    json["greatest_ratio"] = ratios ? finite_json(ratios->most) : Json();
    if (!ratios) continue;
    json["costs"]["observation"] = advice.stage_cost / ratios->middle();
    json["costs"]["stage"] = advice.stage_cost;
  }
  return list;
}

}  // namespace

Json explanation_json(const Case& setting, const Explanation& explanation,
                      const std::optional<Advice>& advice) {
  Json json;
  json["case"] = case_json(setting);
  for (const PairFacts& pair : explanation.pairs) {
    json["pairs"].push_back(pair_json(setting.problem, pair));
  }
  json["paper_case"] = kind_names.at(static_cast<std::size_t>(explanation.kind));
  json["theorem"] = explanation.theorem().empty() ? Json() : Json(explanation.theorem());
  json["asymptotic_risk"] = Json();
  if (const auto& risks = explanation.theorem_risks) {
    json["asymptotic_risk"]["inside_band"] = finite_json(risks->inside_band);
    json["asymptotic_risk"]["on_boundary"] = finite_json(risks->on_boundary);
  }
  json["approximate_risk"] = finite_json(explanation.approximate_risk.value_or(infinity));
  json["notes"] = Json::array();
  if (!explanation.obstacle.empty()) json["notes"].push_back(explanation.obstacle);
  if (advice) json["advice"] = advice_json(*advice);
  return json;
}

}  // namespace multistage::workflow
