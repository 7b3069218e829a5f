#pragma once

#include <multistage/design/rows/laws.hpp>
#include <multistage/design/solver.hpp>

// Backward induction over the number of observations n and the position x. With L_j the likelihood
// of component j, and s more stages allowed, the least risk still to come is
//
//   V_s(n, x) = min(stop(n, x), min over m of [(c m + d) sum_j paid_j L_j + E V_s-1(n + m, x +
//   S_m)])
//
// where stop is the sum of loss_i L_i over the hypotheses that the Bayes decision rejects.
//
// A lower bound needs two relaxations, each of which can only lower V.
//
// - A row stands for every n since the row before. It is given the data of the greatest of them,
// and
//   charged for the least.
// - On a grid, an outcome between two nodes is split between them so that no component gains mass.
//   V rises with each likelihood, and is concave and homogeneous in them (Blackwell 1953).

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
inline bool can_strand(const Limits& limits) {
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
  RowInduction(const Judge& judge, const Axis& axis, Count typical_size, double cutoff,
               bool for_bound);

  /// The Bayes test among those that end by the grid's last row.
  Solution solve(const RowGrid& grid, const Limits& limits, std::span<const double> losses);

 private:
  const Judge& judge_;
  std::vector<Component> components_;
  SizeCache<ComponentLaws> laws_;
};

}  // namespace multistage
