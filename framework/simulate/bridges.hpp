#pragma once

#include <vector>

#include <multistage/simulate/setting.hpp>

namespace multistage::simulation {

/// Distributions between the hypotheses under which it pays to run the test as well; mostly none.
///
/// A test of one or two stages errs on data that are typical of no hypothesis, so few runs under
/// the hypotheses bear on its errors. Where a pilot shows this, each two neighbouring hypotheses
/// get a bridge: parameters between theirs, under which the test often accepts either. The pilot
/// has random numbers of its own, so the choice depends on no seed and biases no estimate.
std::vector<Parameters> find_bridges(const Setting& setting);

}  // namespace multistage::simulation
