#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/detail/report/table.hpp>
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

// Their parts that workflow/display.hpp shows too.

/// Needs the figures of `extend_for_plots`.
std::vector<Plot> case_plots(const CaseResults& results);
/// A row for each case, with its recommended policy.
Table sweep_table(const std::vector<CaseResults>& cases);

std::vector<Plot> path_plots(const Plan& plan, const History& history);
/// What to do now, the inference, and the data by stage.
std::string answer_html(const Plan& plan, const History& history);
/// The plan's checksum, its origin and its error rates.
Table identity_table(const Plan& plan);

}  // namespace multistage::workflow
