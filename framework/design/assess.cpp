#include <algorithm>
#include <cmath>

#include <multistage/design/assess.hpp>
#include <multistage/evaluate/evaluate.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/simulate/detail/budget.hpp>

namespace multistage {
namespace {

constexpr SimulationBudget for_everything{.seconds = 0.4, .min_runs = 200, .max_runs = 1e6};
/// Enough for every cumulative probability to be within 0.007.
constexpr SimulationBudget for_distributions{
    .seconds = 0.1, .min_runs = 200, .max_runs = 4e4, .importance_sampling = false};

/// An evaluated risk whose relative error is greater than this may be known better by simulation.
constexpr double vague_risk = 5e-3;
/// A test was held to its error targets by the figures that it has, so they stand if they can.
constexpr double vague_cost_under_targets = 2e-2;

void complete_distributions(const Problem& problem, const TestPolicy& policy,
                            Performance& performance) {
  const auto under_each = std::span(performance.hypotheses).first(decision_count(problem));
  const auto is_complete = [](const OperatingCharacteristics& characteristics) {
    return characteristics.observation_distribution && characteristics.stage_distribution;
  };
  if (std::ranges::all_of(under_each, is_complete)) return;
  Problem hypotheses_alone = problem;
  hypotheses_alone.minimize_at.clear();
  const Performance simulated =
      simulate_within(for_distributions, hypotheses_alone, policy, {.distributions = true});
  for (std::size_t i = 0; i < under_each.size(); ++i) {
    for (const auto law : {&OperatingCharacteristics::observation_distribution,
                           &OperatingCharacteristics::stage_distribution}) {
      if (!(under_each[i].*law)) under_each[i].*law = simulated.hypotheses[i].*law;
    }
  }
}

}  // namespace

Performance complete(const Problem& problem, const TestPolicy& policy, const Questions& questions,
                     std::optional<Performance> evaluated) {
  if (!evaluated) return simulate_within(for_everything, problem, policy, questions);
  const double vague = problem.has_error_targets() ? vague_cost_under_targets : vague_risk;
  if (const Estimate& risk = evaluated->risk; risk.error > vague * risk.value) {
    Performance simulated = simulate_within(for_everything, problem, policy, questions);
    if (3 * simulated.risk.error < risk.error) return simulated;
  }
  if (questions.distributions) complete_distributions(problem, policy, *evaluated);
  return std::move(*evaluated);
}

Performance assess(const Problem& problem, const TestPolicy& policy, const Questions& questions) {
  return complete(problem, policy, questions, evaluate(problem, policy, questions));
}

}  // namespace multistage
