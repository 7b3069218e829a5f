#pragma once

#include <multistage/design/solver.hpp>

namespace multistage {

struct TargetedTest {
  std::shared_ptr<const TestPolicy> policy;
  double lower_bound = 0;  ///< On the sampling cost of any test that meets the targets.
  bool proven = true;
  std::vector<double> penalties;  ///< At which that bound was reached.
};

/// The cheapest test found that meets the error targets within the limits. The Bayes test for any
/// penalties bounds its cost from below, so the search is over them, and then among neighbouring
/// plans. Throws InputError, with the nearest errors that can be had, if there is none.
TargetedTest meet_targets(Judge& judge, Solver& solver, const Limits& limits, double tolerance);

}  // namespace multistage
