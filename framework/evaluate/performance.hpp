#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/model/problem.hpp>

namespace multistage {

enum class Method { exact, grid, simulation };

/// "exact", "grid" or "simulation".
std::string name_of(Method method);

/// A figure with its error bound or, if simulated, its standard error.
struct Estimate {
  double value = 0;
  double error = 0;
};

/// The law of the number of observations or of stages.
struct Distribution {
  Method method = Method::exact;
  std::vector<Count> values;  ///< Rising.
  std::vector<double> probabilities;
  Count resolution = 1;  ///< Each value stands for itself and the resolution - 1 below it.
  double error = 0;      ///< On every cumulative probability; if simulated, at 95% confidence.
  /// Nothing if the test has no upper limit. If simulated, the largest value seen.
  std::optional<Count> maximum;

  /// The least value whose cumulative probability reaches `level`.
  Count quantile(double level) const;
};

/// How a test behaves under one true distribution.
struct OperatingCharacteristics {
  Parameters parameters;
  /// Infinite under the second hypothesis of a power-one test, which mostly never stops.
  Estimate observations;
  Estimate stages;
  /// The chance of accepting each hypothesis. A power-one test "accepts" the second by going on.
  std::vector<Estimate> accept;
  Estimate error;  ///< Under a hypothesis, the chance of rejecting it.
  std::optional<Distribution> observation_distribution;
  std::optional<Distribution> stage_distribution;
  /// For a test of fixed looks, unless simulated: at each look, the chance of each decision.
  std::vector<std::vector<Estimate>> accept_at_look;
};

using Behaviour = OperatingCharacteristics;  ///< Its name in release 1.0.

/// How a test does under all the distributions that were asked about.
struct Performance {
  Method method = Method::exact;
  Count first_stage = 0;
  Estimate risk;          ///< In the problem's units; under error targets, the sampling cost.
  Estimate observations;  ///< Averaged as in `sampling_weights`.
  Estimate stages;
  std::vector<OperatingCharacteristics> hypotheses;
  std::vector<OperatingCharacteristics> evaluated_at;
  Count replications = 0;  ///< Under each distribution, if simulated.
  std::vector<std::string> warnings;
  /// In a two-sided test, under the mirror image of the second hypothesis.
  std::optional<OperatingCharacteristics> mirrored;
};

/// The part of the risk that is due to wrong decisions.
Estimate expected_loss(const Problem& problem, const Performance& performance);

/// That of a two-sided problem, from that of its `both_sides`.
Performance merge_sides(Performance performance);

/// What to find out beyond the risk and the behaviour under each hypothesis.
struct Questions {
  std::vector<Parameters> evaluate_at;
  bool distributions =
      false;  ///< Of the numbers of observations and stages, under each hypothesis.
};

}  // namespace multistage
