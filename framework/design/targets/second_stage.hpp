#pragma once

#include <multistage/design/solver.hpp>
#include <multistage/evaluate/truths.hpp>
#include <multistage/model/comb_law.hpp>

namespace multistage {

/// With small counts, the Bayes tests leave wide gaps between the errors that they reach. This
/// fills them: for first stages near a Bayes test's own, it chooses afresh what follows each
/// outcome, so as to spend the error targets in full. Later stages stay the Bayes test's.
class SecondStageSearch {
 public:
  /// `prices` are the losses at which the dual bound is greatest. The walk must have a comb.
  SecondStageSearch(const Judge& judge, const Limits& limits, std::vector<double> prices);

  /// Null if none was found. A test that stops after its first stage decides by `decision`.
  std::shared_ptr<const TestPolicy> cheaper_than(double cost, const Solution& solution,
                                                 const BayesDecision& decision);

  /// Whether the work allowed is done, or the problem too large for the search to be of use.
  bool is_spent() const;

 private:
  const Judge& judge_;
  Limits limits_;
  std::vector<double> prices_;
  Truths truths_;
  std::vector<CombLaw> laws_;
  double work_ = 0;
};

}  // namespace multistage
