#pragma once

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

/// The cheapest test so far that meets the error targets, and the simple tests that it has to beat.
class Incumbent {
 public:
  /// Starts from the classical single stage. Throws as `take` does if no test within the limits
  /// could meet the targets.
  Incumbent(CandidateEvaluator& evaluator, const Limits& limits);

  /// Infinite if there is none.
  double cost() const { return best_ ? best_->risk() : infinity; }
  /// There must be one.
  const Performance& performance() const { return best_->performance; }

  /// Evaluates it in full, and keeps it if it is the best.
  void offer(std::shared_ptr<const TestPolicy> policy);
  void offer(const Candidate& evaluated_in_full);
  /// A test that was evaluated briefly. Unless that was exact, it is evaluated in full only if it
  /// is still the best in the end.
  void note(const Candidate& test);
  /// Those of the policies with the paper's stopping rule that keep the limits, and are quick to
  /// design.
  void offer_threshold_policies();

  /// Throws InputError, with the nearest errors that can be had, if there is none.
  Candidate take();

 private:
  void keep_if_nearest(const Performance& performance);
  [[noreturn]] void refuse(const Performance& nearest) const;

  CandidateEvaluator& evaluator_;
  Targets targets_;
  Limits limits_;
  std::optional<Candidate> best_;
  std::optional<Candidate> unconfirmed_;
  std::optional<Performance> nearest_;  ///< To meeting the targets.
};

}  // namespace multistage
