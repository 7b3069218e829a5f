#pragma once

#include <memory>

#include <multistage/model/problem.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The built-in policy that gave this record. Throws InputError if the record is damaged, or does
/// not fit the problem's goal and number of hypotheses.
std::shared_ptr<const TestPolicy> restore_policy(const PolicyRecord& record,
                                                 const Problem& problem);

}  // namespace multistage
