#pragma once

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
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

/// As JSON has it.
const char* remedy_name(Remedy remedy);

/// The rule at a look of a real test: the plan's, unless a departure has `changed` it.
DecisionTable::Row row_at_look(const Plan& plan, Count stages, double observations,
                               std::uint64_t memory, const std::optional<Schedule>& changed);

/// The bounds that a stage met, in a test that decides between two hypotheses.
LookSheet look_sheet_at(const Plan& plan, const Stage& stage);

}  // namespace multistage::workflow
