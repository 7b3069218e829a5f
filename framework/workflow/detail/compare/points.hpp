#pragma once

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// Every distribution at which a case's policies are evaluated, beyond its hypotheses: those of
/// `evaluate_at`, then the curve's, then those at which some policy minimises its cost.
class EvaluationPoints {
 public:
  explicit EvaluationPoints(const CaseResults& results);

  Questions questions(bool distributions) const { return {all_, distributions}; }
  Questions minimized_only() const { return {{all_.begin() + with_curve_, all_.end()}, false}; }

  /// From the answer to `questions`.
  Figures sort(Performance performance) const;

 private:
  void add_minimized(const Problem& problem, const std::vector<WeightedParameters>& points);

  std::vector<Parameters> all_;
  std::size_t asked_;
  std::size_t with_curve_ = 0;
};

}  // namespace multistage::workflow
