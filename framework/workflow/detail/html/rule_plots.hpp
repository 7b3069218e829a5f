#pragma once

#include <optional>

#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>
#include <multistage/workflow/results.hpp>

// Plots of what a policy does with the data.
namespace multistage::workflow {

/// The recommended policy's next stage against the evidence after its first, between its stopping
/// regions. Nothing if no one number sums up the data.
std::optional<Plot> stage_size_plot(const CaseResults& results);

/// Where a policy accepts each of three or more hypotheses.
Plot region_plot(const Result& result);

/// A real test's evidence, against what would have stopped it at each stage. Nothing if no one
/// number sums up the data.
std::optional<Plot> path_plot(const Plan& plan, const History& history);

Plot posterior_plot(const Problem& problem, const History& history);

}  // namespace multistage::workflow
