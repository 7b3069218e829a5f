#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/results.hpp>

// The comparison of a case's policies, as the terminal and the web page both show it.
namespace multistage::workflow {

/// Fills the last row of a table with a policy's label, first stage, EN, EM, errors and risk.
void put_summary(Table& table, const Result& result, const Performance& performance);

/// A row for each policy: that summary, what the recommended one saves and, with `details`, the
/// second-order risk.
Table summary_table(const CaseResults& results, bool details = true);

/// The same figures by simulation; no rows unless the study asks for that check.
Table simulation_table(const CaseResults& results);

/// Which true distributions a table has, besides those of `evaluate_at`.
struct TrueRows {
  bool hypotheses = false;
  bool curve = false;
};

/// A row for each policy and true distribution: EN, EM and the chance of each decision.
Table characteristics_table(const CaseResults& results, TrueRows rows);

/// A row for each policy and hypothesis: the median, 90%, 99% and maximum of N and of M.
Table distribution_table(const CaseResults& results);

/// The share by which a design's risk may be above a bound, rounded up so that the claim stays
/// true.
std::string share_above(const Estimate& risk, double bound);

/// Sentences on how near the optimal policies are to their lower bounds, and what they imply.
std::vector<std::string> optimality_remarks(const CaseResults& results);

/// The objective's name, with " / d" if that is the unit in which its values are easiest to read;
/// and a risk in that unit.
std::string risk_heading(const Problem& problem);
Estimate in_heading_unit(const Estimate& risk, const Problem& problem);

/// Sentences that explain the columns and how the figures were found, for all these cases at once.
/// Without `details`, only for what a summary shows.
std::vector<std::string> table_legend(std::span<const CaseResults> cases, bool details);

/// What the engines warned of, each after the name of its policy.
std::vector<std::string> warnings_of(const CaseResults& results);

}  // namespace multistage::workflow
