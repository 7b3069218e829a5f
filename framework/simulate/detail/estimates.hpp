#pragma once

#include <multistage/evaluate/detail/true_distributions.hpp>
#include <multistage/simulate/detail/tally.hpp>

namespace multistage::simulation {

/// Of the same number of runs under each distribution.
struct Tallies {
  Count replications = 0;
  std::vector<Tally> truths;  ///< One for each of TrueDistributions; empty where that was not run.
  std::vector<Tally> proposals;
};

/// Everything but the distributions, with standard errors.
Performance estimate(const Setting& setting, const TrueDistributions& truths,
                     const Tallies& tallies);

}  // namespace multistage::simulation
