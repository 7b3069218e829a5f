#pragma once

#include <multistage/design/detail/looks/bayes_bounds.hpp>

namespace multistage {

/// The Bayes test of one timing whose errors are the targets, and its multipliers.
struct Calibrated {
  Looks looks;
  ErrorPair multipliers{};
  double cost =
      infinity;  ///< Allowing for what is left of the misses; infinite if there is no such test.
};

/// To within `tolerance` in the logs of the errors, from multipliers that are near. If the timing
/// leaves errors to spare, a test that is under the targets.
Calibrated calibrate_bounds(const BayesBounds::Setting& setting, const Timing& timing,
                            const ErrorPair& multipliers, const ErrorPair& targets,
                            double tolerance);

}  // namespace multistage
