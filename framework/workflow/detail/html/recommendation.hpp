#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// In plain words: the recommended policy's first stage, then its cost, its errors, and what it
/// saves over the best single and constant stages.
std::vector<std::string> recommendation(const CaseResults& results);

}  // namespace multistage::workflow
