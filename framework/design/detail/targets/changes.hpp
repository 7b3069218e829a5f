#pragma once

#include <multistage/design/detail/targets/continuation_table.hpp>

namespace multistage {

/// What a test does in one state, in place of what its table says.
struct Change {
  LatticeState state;
  Action action;
  /// If given, the stage is the last, and is decided as if the count were this many cells higher.
  std::optional<Count> shift;
};

/// `table` with the changes made. `decision` is its own on stopping.
std::shared_ptr<const TestPolicy> with_changes(const CandidateEvaluator& evaluator,
                                               const TablePolicy& table,
                                               const BayesDecision& decision,
                                               std::span<const Change> changes);

}  // namespace multistage
