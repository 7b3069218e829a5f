#pragma once

#include <multistage/design/size_cache.hpp>
#include <multistage/design/solver.hpp>

namespace multistage {

/// A distribution under which errors or sampling are paid for. The hypotheses come first.
struct Component {
  Parameters parameters;
  Statistic::Line line;  ///< Its log-likelihood.
  double paid = 0;       ///< Its share of the sampling cost.
};

std::vector<Component> components_of(const Walk& walk);

/// The states of a backward induction: a row of cells for every `spacing` observations.
struct RowGrid {
  Axis axis;
  Count spacing = 1;
  Count rows = 1;  ///< The first is the start, and in the last the test must stop.
  double slack = 0;
  /// A loss of this share of a stage's cost, per unit of the greatest likelihood, is ignored.
  double negligible = 0;
};

/// Backward induction over (observations, position).
///
/// Risks are held per unit of the greatest likelihood in each cell, and carried back by the law of
/// the component that has it, so nothing overflows and no small risk is a difference of large ones.
class RowInduction {
 public:
  RowInduction(const Judge& judge, const Axis& axis, Count typical_size);

  const Axis& axis() const { return axis_; }

  /// The Bayes test among those that end by the grid's last row. `limits` must be in whole rows.
  Solution solve(const RowGrid& grid, const Limits& limits, std::span<const double> losses);

  /// Of one stage, under each component.
  struct Laws {
    std::vector<Weights> of;
    std::size_t footprint() const { return 8 * of.size() * of[0].values.size(); }
  };

 private:
  const Judge& judge_;
  Axis axis_;
  std::vector<Component> components_;
  SizeCache<Laws> laws_;
};

}  // namespace multistage
