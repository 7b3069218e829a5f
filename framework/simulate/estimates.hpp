#pragma once

#include <multistage/evaluate/truths.hpp>
#include <multistage/simulate/tally.hpp>

namespace multistage::simulation {

/// Everything but the distributions, with standard errors, from `replications` runs under each of
/// `truths`. The tally of a distribution that was not run is empty.
Performance estimate(const Setting& setting, const Truths& truths,
                     const std::vector<Tally>& tallies, Count replications);

}  // namespace multistage::simulation
