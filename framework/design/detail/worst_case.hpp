#pragma once

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/secant.hpp>

// The Kiefer-Weiss problem: the least sampling cost at the worst parameter value.
//
// A test's worst cost is at least its mean cost over any distributions, so the optimum for those
// bounds it from below. The two meet at the least favourable ones: a point between each pair of
// neighbouring hypotheses, at which the optimal test's own cost peaks.

namespace multistage {

/// Whether the distributions between neighbouring hypotheses share their Statistic.
bool has_points_between(const Problem& problem);

/// The problem with its least favourable distributions as `minimize_at`, as they are learnt from
/// the tests that are designed for it.
class LeastFavourable {
 public:
  /// Starts by fixed-point iteration on a coarse grid.
  LeastFavourable(const Problem& problem, const Limits& limits, const Accuracy& accuracy);

  const Problem& problem() const { return posed_; }

  struct Worst {
    Parameters at;      ///< From the lowest hypothesis to the highest.
    double excess = 0;  ///< The share by which the cost there is above the mean at the points.
  };

  /// Where a test for `problem()`, which is the evaluator's, costs most. Moves the points to suit
  /// it.
  Worst learn_from(CandidateEvaluator& evaluator, const std::shared_ptr<const TestPolicy>& policy,
                   bool closely = true);

 private:
  /// One of the points, between the hypotheses `low` and `high`.
  struct Point {
    Parameters low;
    Parameters high;
    double share = 0.5;  ///< Of the way.
    double weight = 1;
    double last_way = 0;
    double damping = 0.75;
  };

  void pose();

  Problem posed_;
  std::vector<Point> points_;
  Secant secant_{0.03};  ///< For the weights at which the local maxima are equally high.
};

}  // namespace multistage
