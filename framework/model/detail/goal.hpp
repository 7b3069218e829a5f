#pragma once

#include <multistage/model/problem.hpp>

// What the goals differ in, for the code that treats them alike otherwise.

namespace multistage {

/// False for a crossing, whose position is the sum of the data, and which makes no errors.
inline bool has_likelihoods(const Problem& problem) { return problem.goal != Goal::cross; }

/// A test can stop for the first so many hypotheses, and is sure to stop under each of them.
inline std::size_t decision_count(const Problem& problem) {
  return problem.goal == Goal::decide ? problem.hypotheses.size() : 1;
}

/// The hypotheses from this one on can be wrongly rejected.
inline std::size_t first_with_error(const Problem& problem) {
  return problem.goal == Goal::decide ? 0 : 1;
}

/// Whether a test is meant to go on for ever under this one of the true distributions.
inline bool goes_on_under(const Problem& problem, std::size_t truth) {
  return problem.goal == Goal::power_one && truth == 1;
}

/// Roughly how far the position has to go before a good test stops.
inline double distance_to_stopping(const Problem& problem) {
  return has_likelihoods(problem) ? evidence_needed(problem) : problem.boundary;
}

}  // namespace multistage
