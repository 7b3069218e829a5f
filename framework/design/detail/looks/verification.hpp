#pragma once

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/detail/looks/recursion.hpp>

namespace multistage {

/// The policy of these looks, with the figures that are reported for it.
Candidate assess_looks(CandidateEvaluator& evaluator, const Looks& looks,
                       const Questions& questions = {});

/// The cheapest test that meets the targets by the evaluator, error bounds included. `make` gives a
/// test that has at most the errors asked of it by its own reckoning, which is then corrected; it
/// may give nothing. With `is_smooth`, errors that are well under their targets are corrected too.
std::optional<Candidate> held_to_targets(
    CandidateEvaluator& evaluator, bool binding, bool is_smooth,
    const std::function<std::optional<Looks>(const ErrorPair&)>& make);

}  // namespace multistage
