#pragma once

#include <multistage/design/design.hpp>
#include <multistage/design/detail/candidate_evaluator.hpp>

namespace multistage {

/// A wider gap between the risk and its bound is always a warning.
inline constexpr double wide_gap = 0.02;

/// The optimal test and its certificate, refined until the two are within the tolerance or the
/// work allowed is spent.
Design design_optimal(CandidateEvaluator& evaluator, const OptimalOptions& options,
                      const Questions& questions);

}  // namespace multistage
