#pragma once

#include <multistage/design/design.hpp>
#include <multistage/design/judge.hpp>

namespace multistage {

// Policies that stop by the paper's rule. Its thresholds come from the costs or, under error
// targets, are the lowest found that meet them.

std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const BartroffOptions& options);
std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const ClosedFormOptions& options);
std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const ConstantOptions& options);

}  // namespace multistage
