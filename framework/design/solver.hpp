#pragma once

#include <cmath>
#include <memory>
#include <span>

#include <multistage/design/judge.hpp>
#include <multistage/design/size_search.hpp>
#include <multistage/policy/table_policy.hpp>

namespace multistage {

struct Solution {
  std::shared_ptr<const TablePolicy::Table> table;
  Count first_stage = 0;
  /// On the sampling cost plus the losses times the error probabilities.
  double lower_bound = 0;
  /// If false, the bound allows for the grid's error by comparing two grids.
  bool proven = true;
  /// Whether a smaller tolerance would be met more closely, within the work allowed.
  bool can_refine = true;
  double work = 0;  ///< Roughly, in multiplications.
};

/// Finds the Bayes test within some limits, for any losses. Each call starts from what the ones
/// before it learnt, so one caller at a time.
class Solver {
 public:
  virtual ~Solver() = default;
  /// `losses` are as `error_weights`. The bound should be within about `tolerance` of the optimum.
  virtual Solution solve(std::span<const double> losses, double tolerance) = 0;
};

/// A solver is content with a coarse answer from this tolerance upwards.
inline constexpr double coarse_tolerance = 2e-3;

/// For a state that is the position alone: two hypotheses under which all sampling is paid for, a
/// power-one test or a crossing, with no max_total.
std::unique_ptr<Solver> make_chain_solver(const Judge& judge, const Limits& limits);

/// For a state that is the position and the number of observations: any problem with a Statistic
/// and the goal `decide`.
std::unique_ptr<Solver> make_row_solver(const Judge& judge, const Limits& limits);

/// The sizes worth trying after `taken` observations.
SizeRange useful_sizes(const Limits& limits, const Costs& costs, Count taken = 0);

/// The order of magnitude of a stage of the optimal test.
double typical_stage(const Judge& judge, const Limits& limits);

/// A bound from values whose error falls as the square of the grid's spacing, at two spacings.
inline double bound_from_grids(double fine, double twice_as_coarse) {
  const double change = fine - twice_as_coarse;
  return fine + change / 3 - std::abs(change) / 4;
}

}  // namespace multistage
