#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>
#include <multistage/workflow/results.hpp>

// Whole web pages: each is one file with no script, that fetches nothing and prints well.
namespace multistage::workflow {

/// For `study --html`.
std::string study_page(const Study& study, const std::vector<CaseResults>& cases);

/// For `design --html`: the design of `entry`, beside the best constant and single stages.
std::string design_page(const Study& study, const Case& setting, const PolicyEntry& entry,
                        const Design& design);

/// For `next --html`: what to do now, and the test's path so far.
std::string path_page(const Plan& plan, const History& history);

}  // namespace multistage::workflow
