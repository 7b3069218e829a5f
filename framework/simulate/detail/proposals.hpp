#pragma once

#include <vector>

#include <multistage/simulate/detail/setting.hpp>

namespace multistage::simulation {

/// Distributions between the hypotheses under which it pays to run the test as well; mostly none.
///
/// A test of few stages errs on data that are typical of no hypothesis, so that the runs which
/// weigh most in its errors are too rare to be seen. A proposal between two neighbouring hypotheses
/// is a distribution under which the test often accepts either. It is kept if a pilot's runs under
/// it are far heavier than the error. The pilot has random numbers of its own, so the choice
/// depends on no seed and biases no estimate.
std::vector<Parameters> find_proposals(const Setting& setting, Count replications);

}  // namespace multistage::simulation
