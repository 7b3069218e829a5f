#pragma once

#include <multistage/evaluate/performance.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The operating characteristics by the best method that applies: `evaluate`, with whatever that
/// leaves out, or finds less closely than simulation would, simulated from a fixed seed.
Performance assess(const Problem& problem, const TestPolicy& policy,
                   const Questions& questions = {});

/// `assess`, given what `evaluate` found.
Performance complete(const Problem& problem, const TestPolicy& policy, const Questions& questions,
                     std::optional<Performance> evaluated);

}  // namespace multistage
