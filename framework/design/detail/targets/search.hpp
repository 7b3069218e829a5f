#pragma once

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/targets.hpp>

// The cheapest test whose errors e_i are within their targets t_i.
//
// Why the bound is a bound. For multipliers l_i >= 0, every test that meets the targets has
//
//   cost >= cost + sum of l_i (e_i - t_i) >= B(l) - sum of l_i t_i,
//
// where B(l) is the least Bayes risk with the losses l, which a Solver bounds from below. This is
// weak Lagrangian duality (Everett 1963). It holds for each range of first stages apart, with
// multipliers of its own, and the least over ranges that cover every first stage is the proof.

namespace multistage {

struct TargetedTest {
  Candidate best;  ///< Evaluated in full.
  /// On the sampling cost. The proof covers tests that toss a coin after their first stage; an
  /// estimate for small counts does not.
  Bounds bounds;
  PerTarget multipliers;  ///< At which the Bayes tests come nearest to the targets.
};

/// The cheapest test found that meets the error targets within the limits, by branch and bound over
/// the first stage. For each range of first stages, a MultiplierSearch gives a bound and a Bayes
/// test, which `tune_edges` or an OutcomeSearch brings onto the targets.
///
/// Throws InputError, with the nearest errors that can be had, if there is no such test.
TargetedTest meet_targets(CandidateEvaluator& evaluator, Solver& solver, const Limits& limits,
                          const Accuracy& accuracy);

/// A Bayes test on a coarse grid, for the problem's penalties or for multipliers that bring it near
/// its error targets.
struct CoarseTest {
  std::shared_ptr<const TestPolicy> policy;
  PerTarget multipliers;
  double work = 0;
};

/// The search for multipliers starts from `guess`, unless that is empty.
CoarseTest coarse_test(CandidateEvaluator& evaluator, const Limits& limits,
                       const Accuracy& accuracy, const PerTarget& guess);

}  // namespace multistage
