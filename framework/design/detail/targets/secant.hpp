#pragma once

#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

/// A quasi-Newton method for the log multipliers at which the log errors meet their targets.
///
/// Errors jump a little wherever a stage size changes, which would wreck Broyden's update. So the
/// Jacobian is fitted to all the trials by least squares, with the nearest counting most. It starts
/// as that of a sequential test, each of whose errors is inversely proportional to its multiplier.
class Secant {
 public:
  /// Trials closer together than `noise` say little about the slope.
  explicit Secant(double noise) : noise_(noise) {}

  void add(PerTarget at, PerTarget misses);

  /// The move from `at` that should take `misses` to zero, with no part of it over `longest`. Where
  /// they cannot all get there, each counts by its weight.
  PerTarget step(const PerTarget& at, const PerTarget& misses, const PerTarget& weights,
                 double longest) const;

 private:
  double noise_;
  std::vector<std::pair<PerTarget, PerTarget>> trials_;
};

}  // namespace multistage
