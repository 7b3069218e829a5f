#pragma once

#include <memory>

#include <multistage/model/observation_model.hpp>

namespace multistage {

/// The same family with only its support, density and sampler, so that the framework must compute
/// everything else numerically.
std::shared_ptr<const ObservationModel> hide_capabilities(
    std::shared_ptr<const ObservationModel> model);

}  // namespace multistage
