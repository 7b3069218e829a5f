#pragma once

#include <optional>

#include <multistage/policy/test_policy.hpp>

namespace multistage {

struct Longest {
  Count observations = 0;
  Count stages = 0;
};

/// What a bounded test can take at most, were every action of its schedules reached, however
/// unlikely. Nothing if it lacks a schedule on the way.
std::optional<Longest> longest_run(const TestPolicy& policy, Count first_stage);

}  // namespace multistage
