#pragma once

#include <multistage/design/detail/targets/continuation_table.hpp>

namespace multistage {

/// With small counts, the errors of the Bayes tests jump past their targets. This starts from one
/// of them and chooses afresh what follows each outcome, so as to spend the targets in full.
///
/// Outcomes of one stage exclude each other, so their changes add up exactly, and choosing them is
/// a Knapsack. It is solved for the first stage, then for the second, and so on, best first. After
/// the first stage the choices include a last stage of any size with a critical value of its own,
/// so for two stages the search covers every design of Englert and Kieser's (2013) kind.
class OutcomeSearch {
 public:
  /// The walk must have a lattice.
  explicit OutcomeSearch(const CandidateEvaluator& evaluator)
      : evaluator_(evaluator), laws_(evaluator) {}

  struct Result {
    std::shared_ptr<const TestPolicy> policy;  ///< Null if none was found.
    /// An estimate of the least cost of any test with this first stage that tosses no coin: the
    /// least bound of the choices that were not followed up. 0 if the work ran out first.
    double least_cost = 0;
  };

  /// The cheapest test found that meets the targets and costs less than `costs.to`. It stops at one
  /// that costs `costs.from`, or when `work()` reaches `max_work`. `bayes` is the Bayes test for
  /// `multipliers`.
  Result improve(const TablePolicy& bayes, const PerTarget& multipliers, Interval costs,
                 double max_work);

  double work() const { return work_; }

 private:
  const CandidateEvaluator& evaluator_;
  StageLaws laws_;
  double work_ = 0;
};

}  // namespace multistage
