#pragma once

#include <optional>

#include <multistage/evaluate/performance.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The operating characteristics of any policy, without simulation: exactly where the position
/// moves on a lattice and the states are few enough, otherwise on a grid.
///
/// Gives nothing where neither applies (three or more hypotheses, unless the data are counts in a
/// one-parameter exponential family or the policy has schedules), or both would be too slow. A
/// distribution that would be too slow is left out. `assess` fills either gap by simulation.
std::optional<Performance> evaluate(const Problem& problem, const TestPolicy& policy,
                                    const Questions& questions = {});

}  // namespace multistage
