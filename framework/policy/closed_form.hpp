#pragma once

#include <memory>

#include <multistage/policy/stopping_rule.hpp>

namespace multistage {

/// The paper's stopping rule, with each stage planned afresh by one formula.
std::shared_ptr<const TestPolicy> make_closed_form(const Problem& problem,
                                                   const StoppingRule& rule);

/// From a record of kind "closed-form".
std::shared_ptr<const TestPolicy> restore_closed_form(const PolicyRecord& record,
                                                      const Problem& problem);

}  // namespace multistage
