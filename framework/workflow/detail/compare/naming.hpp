#pragma once

#include <string>

#include <multistage/workflow/study.hpp>

// How messages and reports refer to the parts of a study. Users' text is left for the caller to
// escape.
namespace multistage::workflow {

/// "costs.ratio = 5, hypotheses.1.p = 0.7"; empty with no sweep.
std::string describe_case(const std::vector<std::pair<std::string, double>>& swept);

/// "policy 'optimal' at costs.ratio = 5".
std::string name_in_study(const Case& setting, const PolicyEntry& entry);

}  // namespace multistage::workflow
