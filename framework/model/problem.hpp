#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <multistage/model/observation_model.hpp>

namespace multistage {

struct Hypothesis {
  std::string name;
  Parameters parameters;
  double prior = 1;    ///< The priors of a problem sum to 1.
  double penalty = 1;  ///< w: the loss for rejecting this hypothesis when it is true.
  /// In place of a penalty, the largest chance of that error. On every hypothesis or on none; in a
  /// power-one test, on the second alone.
  std::optional<double> error_target;
  /// If wrong decisions differ in their loss: that of accepting each hypothesis when this one is
  /// true. Its own is 0, and the greatest is `penalty`.
  std::vector<double> losses;
};

struct Costs {
  double observation = 1;  ///< c
  double stage = 0;        ///< d

  /// c n + d m, for n observations in m stages.
  double of(double observations, double stages = 1) const {
    return observation * observations + stage * stages;
  }
};

enum class Goal {
  decide,     ///< Accept one of two or more hypotheses.
  power_one,  ///< Pay under the first of two, and stop only to accept it. Risk (3.1).
  cross,      ///< One hypothesis: sample until the sum of the observations reaches `boundary`.
};

struct WeightedParameters {
  Parameters parameters;
  double weight = 1;
};

/// What is to be tested, and what everything costs.
struct Problem {
  std::shared_ptr<const ObservationModel> model;
  std::vector<Hypothesis> hypotheses;
  Costs costs;
  Goal goal = Goal::decide;
  double boundary = 0;
  /// Where the sampling cost is averaged, in place of the priors. Weights are relative.
  std::vector<WeightedParameters> minimize_at;
  /// 2 if the second of two hypotheses is mirrored about the first; see sides.hpp.
  int sides = 1;
  /// False if there are neither penalties nor targets, so that a test is only described.
  bool prices_errors = true;

  bool has_error_targets() const { return hypotheses.back().error_target.has_value(); }
};

inline constexpr std::size_t max_hypotheses = 16;
/// The most observations that a problem may be expected to need.
inline constexpr double max_expected_observations = 2e7;
/// The most `evidence_needed`: error probabilities of exp(-600) still fit in a double.
inline constexpr double max_evidence = 600;

// Their names in release 1.0.
inline constexpr std::size_t most_hypotheses = max_hypotheses;
inline constexpr double most_expected_observations = max_expected_observations;
inline constexpr double most_evidence = max_evidence;

/// Throws InputError, naming the study key, unless the problem has a meaning and is within the
/// limits: values in their domains, distinct hypotheses, none that one observation would settle.
void validate(const Problem& problem);

/// The distributions under which sampling is paid for, with weights that sum to 1.
std::vector<WeightedParameters> sampling_weights(const Problem& problem);

/// What each hypothesis's error probability is multiplied by in the risk: prior times penalty,
/// or zero under error targets, where the risk is the sampling cost alone.
std::vector<double> error_weights(const Problem& problem);

/// The share of that weight which is lost by accepting `decision` when `truth` is true.
double loss_share(const Problem& problem, std::size_t truth, std::size_t decision);

/// Those shares, row after row of `truth`; empty if each wrong decision loses the whole weight.
std::vector<double> loss_shares(const Problem& problem);

/// Roughly, the greatest lead in log-likelihood that a good test waits for; at least 1.
double evidence_needed(const Problem& problem);

}  // namespace multistage
