#pragma once

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

/// Brings a Bayes test that nearly meets the error targets onto them, by moving the edges at which
/// it stops as a change of multipliers would. Its stage sizes stay, so for measurements its errors
/// move continuously; and it was optimal, so the move costs only its square. Where the position has
/// atoms, the heaviest come after the first stage, whose edges are then moved apart from the rest.
///
/// Gives the cheapest test found that meets the targets, evaluated in full. It is content once the
/// room that is left, priced at `multipliers`, is under the tolerance's share of the cost, and with
/// less as the work passes what is allowed.
std::optional<Candidate> tune_edges(CandidateEvaluator& evaluator, const TablePolicy& bayes,
                                    const PerTarget& multipliers, const Accuracy& accuracy);

}  // namespace multistage
