#pragma once

#include <vector>

#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// The recommended policy's index, then the others'. A policy's place here is its Line::style.
std::vector<std::size_t> plotting_order(const CaseResults& results);

/// The operating characteristic, EN and EM against the true parameter; none without a curve.
std::vector<Plot> curve_plots(const CaseResults& results);

/// The distributions of N and M for the recommended policy, under each hypothesis.
std::vector<Plot> distribution_plots(const CaseResults& results);

/// Each policy's risk, split into observations, stages and errors.
Plot risk_plot(const CaseResults& results);

/// For each swept key, the policies' risks along it: with the other keys at their first values, or
/// changing with it if the sweep has them so.
std::vector<Plot> sweep_plots(const std::vector<CaseResults>& cases);

}  // namespace multistage::workflow
