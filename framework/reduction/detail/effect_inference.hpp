#pragma once

#include <optional>
#include <vector>

#include <multistage/inference/inference.hpp>
#include <multistage/reduction/detail/log_rank.hpp>
#include <multistage/reduction/detail/score_model.hpp>

namespace multistage {

/// What an analysis of all the data so far says of the effect.
struct EffectEstimate {
  double place = 0;  ///< On the effect's ParameterScale: for a ratio, its log.
  double standard_error = 0;
  bool is_planned = false;    ///< Only a z was given, and the standard error is that of the plan.
  double degrees = infinity;  ///< Of freedom, if the standard error is an estimate.

  /// Against an effect at this place.
  double z(double against) const {
    const double ratio = (place - against) / standard_error;
    return std::isfinite(degrees) ? z_of_t(ratio, degrees) : ratio;
  }
};

/// The data of a reduced test that has stopped: those of each stage, or an estimate.
struct RealData {
  std::vector<StageData> stages;
  std::optional<EffectEstimate> estimate;
  std::vector<Subject> subjects;  ///< At the last look, if they were given.
  double observations = 0;
};

/// "difference", "ratio", or the name of the parameter.
std::string effect_name(const Arms& arms);

/// From the arms' own estimates of the parameter; NaN if that is 0 / 0.
double naive_effect(const ScoreModel& model, const StageData& data);

/// Turns inference on the drift of the score into inference on the effect.
///
/// An effect stands for the drift by which the score of the data against it is below their score
/// against the null. After one stage that gives the stage test's own interval. After more it is
/// approximate, since the nuisance parameter is estimated. `worst_error` is the real test's
/// greatest type I error.
Inference on_effect(Inference inference, const ScoreModel& model, const RealData& data,
                    double worst_error);

}  // namespace multistage
