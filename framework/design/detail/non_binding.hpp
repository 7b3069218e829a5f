#pragma once

#include <multistage/design/design.hpp>
#include <multistage/design/detail/candidate_evaluator.hpp>

namespace multistage {

/// The type I error of the test when every stop for the null is ignored; see IgnoringFutility.
Estimate error_ignoring_futility(CandidateEvaluator& evaluator, const TestPolicy& policy);

/// The optimal binding test at the greatest type I error that leaves it within the target when its
/// stops for the null are ignored, or the best test of fixed looks if that is cheaper. Every such
/// test also meets the targets with binding futility, so the lower bound for those holds.
Design design_non_binding(CandidateEvaluator& evaluator, const OptimalOptions& options,
                          const Questions& questions);

}  // namespace multistage
