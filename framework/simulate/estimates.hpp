#pragma once

#include <multistage/evaluate/truths.hpp>
#include <multistage/simulate/tally.hpp>

namespace multistage::simulation {

/// Of the same number of runs under each distribution.
struct Tallies {
  Count replications = 0;
  std::vector<Tally> truths;  ///< One for each of Truths; empty where that was not run.
  std::vector<Tally> bridges;
};

/// Everything but the distributions, with standard errors.
Performance estimate(const Setting& setting, const Truths& truths, const Tallies& tallies);

}  // namespace multistage::simulation
