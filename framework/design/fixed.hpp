#pragma once

#include <multistage/design/design.hpp>
#include <multistage/design/judge.hpp>

namespace multistage {

/// The single stage of least risk or, under error targets, the smallest that meets them.
std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const FixedOptions& options);

}  // namespace multistage
