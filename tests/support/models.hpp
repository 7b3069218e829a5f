#pragma once

#include <memory>
#include <string_view>

#include <multistage/plugin/registry.hpp>

namespace multistage::testing {

/// The shipped families, as built in this tree.
const Registry& registry();

std::shared_ptr<const ObservationModel> family(std::string_view name);

}  // namespace multistage::testing
