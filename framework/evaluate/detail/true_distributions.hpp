#pragma once

#include <vector>

#include <multistage/evaluate/performance.hpp>

namespace multistage {

/// The distinct distributions under which a test has to be followed: first the hypotheses.
struct TrueDistributions {
  std::vector<Parameters> parameters;
  std::vector<double> sampling_weights;  ///< One for each of `parameters`.
  std::vector<std::size_t> asked;        ///< Where each of Questions::evaluate_at is.

  /// Throws InputError for a distribution under which the test has no meaning.
  TrueDistributions(const Problem& problem, const Questions& questions);

  std::size_t size() const { return parameters.size(); }

  /// Fills `hypotheses` and `evaluated_at` from the behaviour under each of `parameters`.
  void report(const std::vector<OperatingCharacteristics>& under_each, std::size_t hypotheses,
              Performance& performance) const;
};

}  // namespace multistage
