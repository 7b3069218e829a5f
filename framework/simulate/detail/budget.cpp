#include <algorithm>

#include <multistage/simulate/detail/budget.hpp>

namespace multistage {

Performance simulate_within(const SimulationBudget& budget, const Problem& problem,
                            const TestPolicy& policy, const Questions& questions) {
  const double affordable = budget.seconds / simulation_effort(problem, policy, questions);
  const double runs = std::clamp(affordable, budget.min_runs, budget.max_runs);
  Count unit = std::max<Count>(budget.unit, 1);
  while (budget.unit == 0 && unit * 10 <= runs) unit *= 10;
  return simulate(problem, policy,
                  {.replications = static_cast<Count>(runs) / unit * unit,
                   .seed = budget.seed,
                   .bridges = budget.importance_sampling},
                  questions);
}

}  // namespace multistage
