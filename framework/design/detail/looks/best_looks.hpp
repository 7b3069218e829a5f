#pragma once

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/fixed_looks.hpp>

namespace multistage {

// Optimal bounds, and the best timing.
//
// With penalties, a pattern search moves the looks, and BayesBounds gives the risk of each timing.
// With error targets, the multipliers are first raised and lowered, with the greatest size
// following them, until the errors are near their targets. The search then goes on with the
// multipliers solved for at each timing.

/// For the evaluator's problem, whatever `minimize_at` the options have. Nothing if no test was
/// found that meets its targets.
std::optional<Candidate> best_looks(CandidateEvaluator& evaluator,
                                    const GroupSequentialOptions& options);

/// The same within the limits of an optimal test; nothing if they are not ones that fixed looks
/// take.
std::optional<Candidate> best_looks_within(CandidateEvaluator& evaluator, const Limits& limits,
                                           bool binding);

}  // namespace multistage
