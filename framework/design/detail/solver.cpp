#include <algorithm>

#include <multistage/design/detail/backward_induction/solver.hpp>
#include <multistage/design/detail/policy_iteration/solver.hpp>
#include <multistage/design/detail/solver.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>

namespace multistage {

std::unique_ptr<Solver> make_solver(const CandidateEvaluator& evaluator, const Limits& limits) {
  const bool position_suffices =
      TrueDistributions(evaluator.problem(), {}).size() <= 2 && !limits.max_total;
  return position_suffices ? make_policy_iteration(evaluator, limits)
                           : make_backward_induction(evaluator, limits);
}

SizeRange first_sizes(const Limits& limits) {
  return {limits.first_stage.value_or(limits.smallest()),
          limits.first_stage.value_or(limits.largest()), limits.multiple_of};
}

SizeRange useful_sizes(const Limits& limits, const Costs& costs) {
  SizeRange range{limits.smallest(), limits.largest(), limits.multiple_of};
  if (costs.stage == 0 && !limits.max_stages) {
    // A larger stage could be cut in two for nothing.
    range.largest = std::min(range.largest, 2 * range.smallest - range.step);
  }
  return range;
}

double typical_stage(const CandidateEvaluator& evaluator, const Limits& limits) {
  const Costs& costs = evaluator.problem().costs;
  const double observations = evaluator.typical_observations();
  double size = std::sqrt(2 * observations * costs.stage / costs.observation);
  // Over a long way, stages that vary are far fewer than equal ones.
  constexpr double long_way = 40;  // In log-likelihood.
  size *= std::sqrt(std::max(1.0, evidence_needed(evaluator.problem()) / long_way));
  if (limits.max_stages) size = std::max(size, observations / *limits.max_stages);
  return std::clamp<double>(std::min(size, observations), limits.smallest(), limits.largest());
}

}  // namespace multistage
