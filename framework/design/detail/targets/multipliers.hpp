#pragma once

#include <deque>

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/secant.hpp>

// For multipliers l >= 0, and any range of first stages,
//
//   g(l) = the least, over tests that start so, of cost + sum of l_i (error_i - target_i)
//
// is no more than the cost of any such test that meets the targets. It is concave, and the test
// that attains it is the Bayes test for the losses l. Where g is greatest, the errors of the Bayes
// tests meet the targets or jump across them.

namespace multistage {

/// The Bayes tests for some multipliers, one for each first stage.
struct Iterate {
  PerTarget multipliers;
  Solution solution;
};

/// Where g is greatest, as far as has been found.
struct Peak {
  const Iterate* iterate = nullptr;
  Count first_stage = 0;  ///< The best there; 0 if the solver has none in the range.
  double value = 0;       ///< By evaluating tests, so an estimate from above.
};

/// Maximises g, by Newton's method while that makes headway and then by cutting planes, which
/// cannot run away however the errors jump. What is learnt for one range serves the next.
class MultiplierSearch {
 public:
  /// `on_test` is told of each test that is evaluated.
  MultiplierSearch(CandidateEvaluator& evaluator, Solver& solver, const Accuracy& accuracy,
                   std::function<void(const Candidate&)> on_test);

  /// Stops within the share `closeness` of the peak, at a value above `enough`, or once `work()`
  /// passes `max_work`. The first search starts from `guess`, unless that is empty.
  Peak maximise(const SizeRange& first_stages, double closeness, double enough, double max_work,
                const PerTarget& guess = {});

  /// A Bayes test that meets the targets, by raising the multipliers from the peak's. Its `iterate`
  /// is null if a few steps find none.
  Peak within_targets(const Peak& peak, const SizeRange& first_stages);

  /// The Bayes test for multipliers that are all `factor` times the peak's, which lowers the errors
  /// together.
  Peak scaled(const Peak& peak, double factor, const SizeRange& first_stages);

  /// The Bayes test, of all that have been tried in the range, whose errors are nearest to the
  /// targets.
  Peak nearest_to_targets(const SizeRange& first_stages) const;

  /// The greatest g over the iterates so far, by the solver's own reckoning.
  Peak estimate(const SizeRange& first_stages) const;

  /// Multipliers that should bring a test like that of `multipliers` nearer to the targets.
  PerTarget corrected(const PerTarget& multipliers, const Performance& performance) const;
  /// How much each miss matters, with a sum of 1 or little more.
  PerTarget weights(const PerTarget& multipliers, const PerTarget& misses) const;

  const std::deque<Iterate>& iterates() const { return iterates_; }
  /// Of the solver and the evaluator.
  double work() const { return solver_work_ + evaluator_.work() - earlier_work_; }

 private:
  struct Test {
    const Iterate* iterate;
    Performance performance;
  };

  const Iterate& solve(PerTarget multipliers);
  /// Null if the solver has no first stage in the range.
  const Test* test_of(const Iterate& iterate, const SizeRange& first_stages);
  PerTarget sequential_guess() const;
  PerTarget newton_step(const Secant& secant, const PerTarget& multipliers,
                        const Performance& performance, double longest) const;

  CandidateEvaluator& evaluator_;
  Solver& solver_;
  Targets targets_;
  Accuracy accuracy_;
  std::function<void(const Candidate&)> on_test_;
  std::deque<Iterate> iterates_;
  std::deque<Test> tests_;
  Secant secant_;  ///< Of the latest search.
  double solver_work_ = 0;
  double earlier_work_ = evaluator_.work();
};

}  // namespace multistage
