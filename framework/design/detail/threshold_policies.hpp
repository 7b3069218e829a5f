#pragma once

#include <functional>

#include <multistage/design/design.hpp>
#include <multistage/design/detail/candidate_evaluator.hpp>

namespace multistage {

// Policies that stop by the paper's rule. Its thresholds come from the costs or, under error
// targets, are the lowest found that meet them.

/// Makes a policy that stops by the rule that it is given.
using ThresholdPolicyBuilder =
    std::function<std::shared_ptr<const TestPolicy>(const StoppingRule&)>;

/// Any such policy, with its operating characteristics.
Design design_with_thresholds(const Problem& problem, const ThresholdPolicyBuilder& build,
                              const Questions& questions);

/// Why the costs give no thresholds; nothing if they do, or if there are error targets.
std::optional<std::string> objection_to_thresholds(const Problem& problem);

std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const BartroffOptions& options);
std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const ClosedFormOptions& options);
std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const ConstantOptions& options);

}  // namespace multistage
