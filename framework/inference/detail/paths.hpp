#pragma once

#include <functional>

#include <multistage/inference/detail/stage_laws.hpp>

namespace multistage {

/// The mass that has come to one point of a test.
struct Arrival {
  const Checkpoint& at;
  const Schedule& rule;
  const Weights& masses;
  const Axis& axis;
  double origin;   ///< The position of cell 0.
  Interval range;  ///< Only positions in this count.
  double shift;    ///< That these paths have had.

  double place(double position) const {
    return std::clamp((position - origin) / axis.step, -4e18, 4e18);
  }
  /// Puts the masses between two positions into `part`, and returns their first cell.
  Count between(double from, double to, std::vector<double>& part) const;
};

/// The multiplications that may still be spent.
struct WorkAllowed {
  double left = 0;
};

struct PathOptions {
  Count last_stage = largest_stage;
  /// If set, numbers of observations are kept apart, and paths that pass this one are left.
  std::optional<Count> last_observation;
  /// Multiplies the mass of each outcome of the first stage, by its position. Not negative.
  std::function<double(double)> weight;
};

/// Carries probability forward from any point of a test, and shows `visit` all that arrives
/// anywhere. Throws TooMuchWork.
void follow_paths(const NextStage& stage, Rules& rules, CellLaws& laws, WorkAllowed& work,
                  const PathOptions& options, const std::function<void(const Arrival&)>& visit);

/// The chance that the test rejects the null in the end.
Estimate chance_of_rejecting(const NextStage& stage, Rules& rules, std::vector<CellLaws>& laws,
                             WorkAllowed& work);

}  // namespace multistage
