#pragma once

#include <string>

#include <multistage/evaluate/decision_table.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

// A decision table in words. Names of hypotheses come as the user wrote them, with no escaping.

/// Numbers the policy's memory 1, 2, ... in the order that it is met.
void number_branches(DecisionTable& table);

/// `decision_table`, so numbered.
std::optional<DecisionTable> numbered_table(const Problem& problem, const TestPolicy& policy,
                                            std::size_t max_rows);

/// As plans and CSV have it.
const char* scale_name(const Problem& problem, DecisionTable::Scale scale);

/// What the ranges are ranges of: "the number of 1s so far".
std::string describe_scale(const Problem& problem, DecisionTable::Scale scale);

/// "After stage 2 (52 observations)", "After 52 observations", "After any stage".
std::string describe_row(const DecisionTable::Row& row);

/// The decimals with which rounding the end of a range moves it by under 0.0005 in log-likelihood,
/// whatever the unit and the origin of the data. Needs a Statistic that exists.
int range_decimals(const Problem& problem);

/// "3", "0-2", "7 or more"; "below 1.25", "1.25 to 3.5", "3.5 or more".
std::string describe_range(const DecisionTable::Entry& entry, DecisionTable::Scale scale,
                           int decimals);

/// "accept good", "stop", "take 14 more".
std::string describe_action(const Problem& problem, const Action& action);

/// The whole table for a terminal of this width, safe to print.
std::string table_text(const Problem& problem, const DecisionTable& table, std::size_t width);

/// With at most so many rows. By default a short table is whole, and a long one has its likeliest.
std::optional<DecisionTable> table_of(const Plan& plan, std::optional<std::size_t> rows);

/// That table, with how to get the rest of it; or why there is none.
std::string decisions_text(const Plan& plan, const std::optional<DecisionTable>& table,
                           const TextStyle& style);

}  // namespace multistage::workflow
