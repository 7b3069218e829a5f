#pragma once

#include <multistage/evaluate/performance.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The operating characteristics by the best method that applies: `evaluate`, with whatever that
/// leaves out simulated from a fixed seed.
Performance assess(const Problem& problem, const TestPolicy& policy,
                   const Questions& questions = {});

/// Simulates those laws of the numbers of observations and stages that `performance` lacks.
void complete_distributions(const Problem& problem, const TestPolicy& policy,
                            Performance& performance);

}  // namespace multistage
