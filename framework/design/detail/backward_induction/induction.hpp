#pragma once

#include <multistage/design/detail/backward_induction/laws.hpp>
#include <multistage/design/detail/solver.hpp>

// The recursion of solver.hpp, on a grid that is given.

namespace multistage {

/// The states of a backward induction: a row of cells for each of some numbers of observations.
struct RowGrid {
  Axis axis;
  std::vector<Count> totals;  ///< In the last row the test must stop.
  /// Whether to find a lower bound. It comes with a test only if no row is left out.
  bool relaxed = false;
  Count shortest = 1;  ///< A stage that spreads over less than a cell would be misjudged.
  double slack = 0;
  double negligible = 0;  ///< A loss, per unit of the greatest likelihood, that is ignored.
};

/// Whether a larger stage can leave too little of max_total for another. It may then leave more
/// risk than a smaller one, so every size has to be tried.
inline bool larger_stage_can_hurt(const Limits& limits) {
  return limits.max_total && limits.smallest() > limits.multiple_of && limits.max_stages != 2;
}

/// What finding the risk of stopping in a stretch of cells costs; see Accuracy.
constexpr Count work_of_stopping(Count cells, Count components) {
  return 30 * (cells + 100) * (components + 2);
}

/// Risks are held per unit of the greatest likelihood in each cell, and carried back by the law of
/// the component that has it, so nothing overflows and no small risk is a difference of large ones.
class RowInduction {
 public:
  /// Tails lighter than `cutoff` are left out of each stage's law. It serves relaxed grids if it is
  /// `for_bound` or its axis is exact.
  RowInduction(const CandidateEvaluator& evaluator, const Axis& axis, Count typical_size,
               double cutoff, bool for_bound);

  /// The Bayes test among those that end by the grid's last row.
  Solution solve(const RowGrid& grid, const Limits& limits, std::span<const double> losses);

 private:
  const CandidateEvaluator& evaluator_;
  std::vector<Component> components_;
  SharedSizeCache<ComponentLaws> laws_;
};

}  // namespace multistage
