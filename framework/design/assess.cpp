#include <algorithm>
#include <cmath>

#include <multistage/design/assess.hpp>
#include <multistage/evaluate/evaluate.hpp>
#include <multistage/simulate/simulate.hpp>

namespace multistage {
namespace {

/// How much simulation a figure is worth.
struct Budget {
  double seconds;
  double most_runs;
  bool bridges;
};

constexpr Budget for_everything{0.4, 1e6, true};
/// Enough for every cumulative probability to be within 0.007.
constexpr Budget for_distributions{0.1, 4e4, false};
constexpr double fewest_runs = 200;

Performance simulate_within(Budget budget, const Problem& problem, const TestPolicy& policy,
                            const Questions& questions) {
  const double affordable = budget.seconds / simulation_effort(problem, policy, questions);
  const double runs = std::clamp(affordable, fewest_runs, budget.most_runs);
  Count round = 1;
  while (round * 10 <= runs) round *= 10;
  return simulate(
      problem, policy,
      {.replications = static_cast<Count>(runs) / round * round, .bridges = budget.bridges},
      questions);
}

void complete_distributions(const Problem& problem, const TestPolicy& policy,
                            Performance& performance) {
  const auto behaviours = std::span(performance.hypotheses)
                              .first(problem.goal == Goal::decide ? problem.hypotheses.size() : 1);
  const auto is_complete = [](const Behaviour& behaviour) {
    return behaviour.observation_distribution && behaviour.stage_distribution;
  };
  if (std::ranges::all_of(behaviours, is_complete)) return;
  Problem hypotheses_alone = problem;
  hypotheses_alone.minimize_at.clear();
  const Performance simulated =
      simulate_within(for_distributions, hypotheses_alone, policy, {.distributions = true});
  for (std::size_t i = 0; i < behaviours.size(); ++i) {
    for (const auto law : {&Behaviour::observation_distribution, &Behaviour::stage_distribution}) {
      if (!(behaviours[i].*law)) behaviours[i].*law = simulated.hypotheses[i].*law;
    }
  }
}

}  // namespace

Performance complete(const Problem& problem, const TestPolicy& policy, const Questions& questions,
                     std::optional<Performance> evaluated) {
  if (!evaluated) return simulate_within(for_everything, problem, policy, questions);
  // A test was held to its error targets by the figures that it has, so they stand if they can.
  const double vague = problem.has_error_targets() ? 2e-2 : 5e-3;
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
