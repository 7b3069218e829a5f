#pragma once

#include <vector>

#include <multistage/inference/detail/paths.hpp>

namespace multistage {

// The stage-wise order of the ways in which a test can end (Armitage 1957; Tsiatis, Rosner and
// Mehta 1984). Every rejection is above every acceptance of the null. An earlier rejection is above
// a later one, and an earlier acceptance below a later one. Within a stage, outcomes are ordered by
// their distance from their own path's critical value.

/// For a two-sided test: whether both sides are laid over each other, as for a p-value, or the
/// lower side is the mirror image of the upper, as for an interval. Acceptances of the null then
/// lie between the sides, in the order of their distance from the null's mean.
enum class Order { by_extremity, by_direction };

/// A place in that order.
struct TestOutcome {
  double rank = 0;  ///< Of the stage, the decision and the side.
  double distance = 0;
  Count stage = 0;
  bool rejects = false;
};

/// That of a test which this rule stops at this position. On a lattice with this step, if it is not
/// 0, it is in the middle of its point's cell.
TestOutcome outcome_at(double position, const Schedule& rule, const Checkpoint& at,
                       const Rules& rules, Order order, double step);

/// The law of the outcome of a test that goes on from some stage.
///
/// On a lattice each point's mass is spread evenly over its cell, as by a randomised test.
class OutcomeLaw {
 public:
  /// Tails are then right for outcomes up to `last_stage`. Throws TooMuchWork.
  OutcomeLaw(const NextStage& stage, Rules& rules, CellLaws& laws, WorkAllowed& work, Order order,
             Count last_stage = largest_stage);

  /// The mass above (`side` +1) or below (-1) an outcome.
  double tail(const TestOutcome& outcome, int side) const;
  /// The outcome with this `tail`.
  TestOutcome quantile(double mass, int side) const;

 private:
  /// The outcomes from `from` to one cell further.
  struct Cell {
    TestOutcome from;
    double mass = 0;
    double slope = 0;  ///< Of the density across it.

    /// The mass beyond this share of the way across.
    double beyond(double share, int side) const;
  };

  double step_;
  std::vector<Cell> cells_;  ///< Rising.
};

}  // namespace multistage
