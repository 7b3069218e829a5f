#pragma once

#include <multistage/inference/detail/paths.hpp>
#include <multistage/policy/limits.hpp>

namespace multistage {

// A stage of another size than was planned, by the conditional error principle (Mueller and
// Schaefer 2001): whatever replaces the rest of a test may reject the null with no greater chance
// than that rest would have.
//
// The policy is asked at the number of observations that there are. The evidence is then moved, now
// and for the rest of the test, as far towards rejection as that chance allows. In a last stage
// this is the rule of Koyama and Chen (2008).

/// How far the evidence is moved towards rejection.
struct Adaptation {
  double by = 0;
  /// On a lattice, the outcomes that go on with one step more, so as to spend the error that is
  /// left.
  std::vector<Interval> favoured;
  /// No move would do, so the test ends here.
  bool ends_test = false;
  /// On a lattice, how far an outcome is below the next that the planned stage could have had. It
  /// stops for the null only if that one would.
  double doubt = 0;
};

/// The stage with its rule and shifts.
NextStage adapted(NextStage stage, const Adaptation& adaptation, Rules& rules,
                  const Limits& limits);

/// That with which the test rejects as often as it may under the null: with the chance `allowed`.
/// Throws TooMuchWork.
Adaptation adapt(const NextStage& stage, double planned_size, double allowed, Rules& rules,
                 const Limits& limits, WorkAllowed& work);

}  // namespace multistage
