#pragma once

#include <multistage/design/design.hpp>
#include <multistage/design/detail/candidate_evaluator.hpp>

namespace multistage {

/// The single stage of least risk or, under error targets, the smallest that meets them.
std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const FixedOptions& options);

}  // namespace multistage
