#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

/// One number for each target, such as a threshold or the log of a penalty. Raising it by 1
/// divides the chance of rejecting that hypothesis by very roughly e.
using LogMultipliers = std::vector<double>;

/// Turns log multipliers until a policy just meets the error targets, and keeps the cheapest that
/// does. There is no bracket: steps grow while the errors keep to one side of their targets.
class Calibration {
 public:
  using Maker = std::function<Candidate(const LogMultipliers&)>;

  Calibration(const Problem& problem, Maker maker, LogMultipliers start, double floor = -infinity);

  /// Seeks errors that lie below their targets by a fraction `closeness` at most, and says whether
  /// it found them. With counts there may be none, and then it stops beside a jump.
  bool approach(double closeness, int max_trials);
  /// Raises the log multipliers until the targets are met, then lowers them as far as it can, in
  /// steps that shrink from `stride` to `resolution`.
  void settle(double stride, double resolution);

  const LogMultipliers& log_multipliers() const { return log_multipliers_; }
  const std::optional<Candidate>& cheapest() const { return cheapest_; }
  const LogMultipliers& cheapest_log_multipliers() const { return cheapest_log_multipliers_; }

 private:
  /// Returns the log of each error over its target.
  std::vector<double> attempt(const LogMultipliers& log_multipliers);
  /// Tries the cheapest candidate's log multipliers with some of them lower.
  void lower(std::size_t from, std::size_t to, double step);

  Targets targets_;
  Maker maker_;
  LogMultipliers log_multipliers_;
  double floor_;
  Candidate latest_;
  std::optional<Candidate> cheapest_;
  LogMultipliers cheapest_log_multipliers_;
};

}  // namespace multistage
