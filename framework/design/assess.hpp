#pragma once

#include <multistage/evaluate/performance.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The operating characteristics by the best method that applies: `evaluate`, with whatever that
/// leaves out simulated from a fixed seed.
Performance assess(const Problem& problem, const TestPolicy& policy,
                   const Questions& questions = {});

}  // namespace multistage
