#pragma once

#include <multistage/design/detail/solver.hpp>

namespace multistage {

/// For each hypothesis, a change in the log of its loss.
struct LogLossChanges {
  std::vector<double> first;  ///< After the first stage.
  std::vector<double> later;
};

/// The test with the edges at which it stops moved as `rises` would move them. Its sizes stay.
std::shared_ptr<const TestPolicy> with_moved_edges(const CandidateEvaluator& evaluator,
                                                   const TablePolicy& test,
                                                   const LogLossChanges& rises);

}  // namespace multistage
