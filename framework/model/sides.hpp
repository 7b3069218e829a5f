#pragma once

#include <multistage/model/problem.hpp>

namespace multistage {

// A two-sided test is a test of three hypotheses: the null, the second, and its mirror image. Its
// TestPolicy is one for those three. What is reported of it has the two sides merged.

/// Each parameter as far from the null's as that of `point` is, on the other side.
Parameters mirrored(const Problem& problem, const Parameters& point);

/// The problem of three hypotheses, in which the two sides share the second's prior and each has
/// its penalty or error target. A one-sided problem is returned as it is.
Problem both_sides(Problem problem);

/// What a decision among those three is reported as.
inline std::size_t merged_decision(const Problem& problem, std::size_t decision) {
  return problem.sides == 2 && decision == 2 ? 1 : decision;
}

}  // namespace multistage
