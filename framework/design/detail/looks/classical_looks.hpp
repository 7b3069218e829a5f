#pragma once

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/fixed_looks.hpp>

namespace multistage {

// The classical bounds, and those of spending functions (Lan and DeMets 1983).
//
// The design is first made for Brownian motion, as the textbooks make it. Normal data take its
// bounds as z values, at the least whole size that has the power. Other data take the errors that
// it spends by each look, and spend no more than those under their own law.

/// Throws InputError if the test needs more than `max_total`.
Candidate classical_looks(CandidateEvaluator& evaluator, const GroupSequentialOptions& options);

}  // namespace multistage
