#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <span>

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/detail/size_search.hpp>
#include <multistage/policy/table_policy.hpp>

namespace multistage {

/// The best of some first stages. Risks are the sampling cost plus the losses times the errors.
struct Start {
  Count size = 0;          ///< 0 if none of them is worth taking.
  double risk = infinity;  ///< By the solver's own reckoning.
  /// Proven, up to rounding and quadrature, for every test that starts with one of these stages.
  double lower_bound = 0;
  /// Where that is loose, a closer one, which allows for the grid's error by comparing grids.
  std::optional<double> estimated_bound;
};

struct Solution {
  std::shared_ptr<const TablePolicy::Table> table;  ///< What follows the first stage.
  std::function<Start(const SizeRange& first_stages)> start;
  bool has_bounds = true;  ///< If not, they are all 0.
  /// Whether a smaller tolerance would be met more closely, within the work allowed.
  bool can_refine = true;
  double work = 0;
};

/// How close to the optimum a solver should come, and what it may spend on that. Work is counted in
/// multiplications, of which a core does about 1e10 a second, so that no result depends on a clock.
struct Accuracy {
  double tolerance = 0;
  double work = 0;
};

/// Finds the Bayes test within some limits, for any losses. Each call starts from what the ones
/// before it learnt, so one caller at a time. A Solution must not outlive its Solver.
class Solver {
 public:
  virtual ~Solver() = default;
  /// `losses` are as `error_weights`.
  virtual Solution solve(std::span<const double> losses, const Accuracy& accuracy) = 0;
  /// A Solution that has bounds, though perhaps no table.
  virtual Solution bound(std::span<const double> losses, const Accuracy& accuracy) {
    return solve(losses, accuracy);
  }
};

/// On the risk of every test within the limits and the targets.
struct Bounds {
  double proven = 0;
  std::optional<double> estimated;

  double closest() const { return std::max(proven, estimated.value_or(proven)); }
};

/// A proof within this share of the risk leaves no need for an estimate.
inline constexpr double close_proof = 0.008;

/// An estimate of the least risk, from those of the Bayes tests on a fine grid and on one that
/// loses at least three times as much.
inline double bound_from_tests(double fine, double coarse) {
  // Two grids can agree by chance, so this share comes off in any case.
  constexpr double least_allowance = 1e-3;
  return std::min(fine, coarse) * (1 - least_allowance) - std::abs(coarse - fine) / 2;
}

/// A solver is content with a coarse answer from this tolerance upwards.
inline constexpr double coarse_tolerance = 2e-3;

/// Policy iteration where the position is the whole state, and otherwise backward induction.
std::unique_ptr<Solver> make_solver(const CandidateEvaluator& evaluator, const Limits& limits);

/// The sizes that the limits allow a first stage.
SizeRange first_sizes(const Limits& limits);

/// The sizes worth trying for a stage that is free to choose.
SizeRange useful_sizes(const Limits& limits, const Costs& costs);

/// The order of magnitude of a stage of the optimal test.
double typical_stage(const CandidateEvaluator& evaluator, const Limits& limits);

/// An estimated bound from values whose error falls as the square of the grid's spacing, at two
/// spacings: Richardson's extrapolation, less a quarter of the change for what that leaves.
inline double bound_from_grids(double fine, double twice_as_coarse) {
  const double change = fine - twice_as_coarse;
  return fine + change / 3 - std::abs(change) / 4;
}

}  // namespace multistage
