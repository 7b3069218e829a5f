#include <algorithm>
#include <cmath>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/risk.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>
#include <multistage/workflow/detail/explain/explanation.hpp>

namespace multistage::workflow {
namespace {

using Kind = Explanation::Kind;

std::vector<std::string> conditions_of(const Increment& increment) {
  std::vector<std::string> conditions;
  if (increment.fourth_moment == Finding::yes) {
    if (increment.kind == Increment::Kind::lattice) {
      conditions.emplace_back("lattice");
    } else if (increment.kind != Increment::Kind::discrete_nonlattice) {
      conditions.emplace_back("strongly-nonlattice");
    }
  }
  if (increment.generating_function == Finding::yes) conditions.emplace_back("mgf");
  return conditions;
}

std::vector<PairFacts> pairs_of(const Problem& problem) {
  std::vector<PairFacts> pairs;
  for (std::size_t truth = 0; truth < problem.hypotheses.size(); ++truth) {
    for (std::size_t rival = 0; rival < problem.hypotheses.size(); ++rival) {
      if (truth == rival && has_likelihoods(problem)) continue;
      const Increment increment = analyse_increment(problem, truth, rival);
      pairs.push_back({truth, rival, increment,
                       increment.moments.mean / std::sqrt(increment.moments.variance),
                       conditions_of(increment)});
    }
  }
  return pairs;
}

Kind kind_of(const Problem& problem, const std::vector<PairFacts>& pairs) {
  if (problem.goal == Goal::cross) return Kind::crossing;
  if (problem.goal == Goal::power_one) return Kind::power_one;
  if (problem.hypotheses.size() > 2) return Kind::several;
  const auto equal = [&](double Moments::*moment) {
    const auto [low, high] =
        std::minmax(pairs[0].increment.moments.*moment, pairs[1].increment.moments.*moment);
    return low >= high * (1 - moment_tolerance);
  };
  if (!equal(&Moments::mean)) return Kind::asymmetric;
  return equal(&Moments::variance) ? Kind::symmetric : Kind::unsolved;
}

/// Under error targets the paper's d is the error level, as its section 5 advises.
StoppingRule rule_of(const Problem& problem) {
  if (!problem.has_error_targets()) return StoppingRule::from_costs(problem);
  StoppingRule rule{problem.goal, {}};
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    // A power-one test's one target stands for both.
    const auto target =
        hypothesis.error_target ? hypothesis.error_target : problem.hypotheses.back().error_target;
    rule.thresholds.push_back(-std::log(target.value_or(1)));
  }
  return rule;
}

Forecast forecast_of(const PairwiseRatios& pair_ratios, const PairwiseRatio& pair_ratio,
                     Kind kind) {
  const double ratio = pair_ratios.cost_ratio();
  const double distance = pair_ratios.initial_distance(pair_ratio);
  const double share =
      kind == Kind::asymmetric ? pair_ratios.share_after_exploration(pair_ratio) : 0;
  Forecast forecast{.threshold = pair_ratios.rule().thresholds[pair_ratio.rival],
                    .distance = distance,
                    .band = asymptotic::critical_band(distance, ratio),
                    .stages = asymptotic::planned_stages(pair_ratio.drift, distance, ratio),
                    .follows_exploration = share > 0};
  forecast.z = asymptotic::last_stage_quantile(forecast.stages, pair_ratio.drift,
                                               share > 0 ? share * distance : distance, ratio);
  for (int stage = 1; stage < forecast.stages; ++stage) {
    const double left = asymptotic::scheduled_distance(stage, pair_ratio.drift, distance, ratio);
    if (left <= 0) break;
    forecast.schedule.push_back(left);
  }
  return forecast;
}

/// For each hypothesis that can be accepted, its longest ratio.
std::vector<asymptotic::Side> sides_of(const Problem& problem, const Explanation& explanation) {
  std::vector<asymptotic::Side> sides;
  for (const PairFacts& pair : explanation.pairs) {
    if (!pair.forecast) continue;
    const asymptotic::Side side{
        pair.increment.moments.mean,
        pair.forecast->threshold,
        pair.forecast->stages,
        pair.forecast->z,
        problem.goal == Goal::decide ? problem.hypotheses[pair.truth].prior : 1,
        pair.forecast->follows_exploration};
    if (sides.size() == pair.truth) sides.push_back(side);
    asymptotic::Side& longest = sides.back();
    if (side.threshold / side.information > longest.threshold / longest.information) longest = side;
  }
  return sides;
}

void add_risks(const Problem& problem, Explanation& explanation) {
  auto sides = sides_of(problem, explanation);
  const auto risk = [&] {
    return asymptotic::test_risk(sides, problem.costs.observation, problem.costs.stage);
  };
  const double on_boundary = risk();
  for (auto& side : sides) side.z = -infinity;
  if (!explanation.theorem().empty()) explanation.theorem_risks = {risk(), on_boundary};
  for (auto& side : sides) side.follows_exploration = false;
  explanation.approximate_risk = risk();
}

}  // namespace

std::string Explanation::theorem() const {
  if (kind == Kind::crossing) return "2.1";
  if (kind == Kind::power_one) return "3.1";
  if (kind == Kind::symmetric) return "4.1";
  return kind == Kind::asymmetric ? "4.2" : "";
}

Explanation explain(const Problem& problem) {
  Explanation explanation{.pairs = pairs_of(problem)};
  explanation.kind = kind_of(problem, explanation.pairs);
  if (problem.costs.stage <= 0) {
    explanation.obstacle =
        "stages are free, so the formulas would take ever more of them; give them a cost";
    return explanation;
  }
  try {
    const PairwiseRatios pair_ratios(problem, rule_of(problem));
    // The ratios are the first pairs, in the same order.
    for (std::size_t i = 0; i < pair_ratios.size(); ++i) {
      explanation.pairs[i].forecast = forecast_of(pair_ratios, pair_ratios[i], explanation.kind);
    }
    add_risks(problem, explanation);
  } catch (const InputError& error) {
    explanation.obstacle = error.what();
  }
  return explanation;
}

}  // namespace multistage::workflow
