#pragma once

#include <memory>
#include <optional>
#include <string>

#include <multistage/design/design.hpp>
#include <multistage/design/fixed_looks.hpp>
#include <multistage/simulate/simulate.hpp>

namespace multistage {

// Two arms, an unknown standard deviation, and times to events.
//
// Each stage's own data give a z against the null, which is standard normal whatever the nuisance
// parameter is, or nearly so. The test follows the *score*: the sum over the stages of z times the
// square root of their size (Lehmacher and Wassmer 1999). That is the sum of normal observations
// with variance 1, and so a problem that every engine knows.
//
// `reduced` gives that problem. The engines' own figures for it are those of the normal
// approximation. The functions here give the figures of the real data, and design for them.

/// The scale on which the treated arm's parameter is compared with the control's.
enum class Effect { difference, ratio };

/// What is not known, beside the parameter in which the hypotheses differ.
struct Nuisance {
  /// A second arm, with planning values. It differs from the hypotheses in that parameter alone.
  std::optional<Parameters> control;
  std::optional<Effect> effect;  ///< By default the ratio for a parameter called `rate`.
  double allocation = 1;         ///< Treated for each control.
  /// The index of a normal family's standard deviation, if its value is only a planning guess.
  std::optional<std::size_t> unknown;
};

/// Two arms that the log-rank test compares. Its one parameter is `hazard_ratio`, and an
/// observation is an event. A problem of this model must be `reduced`.
std::shared_ptr<const ObservationModel> time_to_event();

/// The problem of the score. Its model has the family's name and parameters and, with a control,
/// one more: `control_NAME`. Sizes count both arms. Throws InputError, with a study's key.
Problem reduced(Problem problem, const Nuisance& nuisance);

bool is_reduced(const Problem& problem);

// These are as the functions without `_reduced`, for a problem that `is_reduced`. Stages keep the
// allocation, and are large enough for their z. The null's target holds for every value of the
// nuisance parameter, and the other's for the planning values.

Design design_reduced(const Problem& problem, const OptimalOptions& options,
                      const Questions& questions = {});
Design design_reduced(const Problem& problem, const GroupSequentialOptions& options,
                      const Questions& questions = {});
Design design_reduced(const Problem& problem, const FixedOptions& options,
                      const Questions& questions = {});
Design design_reduced(const Problem& problem, const GivenOptions& options,
                      const Questions& questions = {});

// These two also take a problem that is not reduced, and are then `assess` and `simulate`.

Performance assess_reduced(const Problem& problem, const TestPolicy& policy,
                           const Questions& questions = {});

/// Draws each arm's data, and analyses them as a real test does.
Performance simulate_reduced(const Problem& problem, const TestPolicy& policy,
                             const SimulationOptions& options, const Questions& questions = {});

}  // namespace multistage
