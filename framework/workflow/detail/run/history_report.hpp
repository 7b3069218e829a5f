#pragma once

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// What to do now, as a sentence: "Stop, and accept good."
std::string describe_next(const Plan& plan, const History& history);

/// A row for each stage: its size, the data so far, the posterior and what followed.
Table history_table(const Plan& plan, const History& history);

/// The output of `next`, but for its warnings.
std::string history_text(const Plan& plan, const History& history, const TextStyle& style);

Json history_json(const Plan& plan, const History& history);

}  // namespace multistage::workflow
