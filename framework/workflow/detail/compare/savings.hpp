#pragma once

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// Fills in the second-order risks, where they can be had, and what each policy saves over each
/// other one.
void compare_cases(std::vector<CaseResults>& cases);

/// See CaseResults::recommended.
std::size_t recommend(const CaseResults& results);

}  // namespace multistage::workflow
