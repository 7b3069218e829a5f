#pragma once

#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

// What a page shows of the policies that have fixed looks.

/// Their bounds, as z against the size so far. Nothing if there is no such policy.
std::optional<Plot> boundary_plot(const CaseResults& results);

/// The tables of each.
std::string looks_html(const CaseResults& results);

}  // namespace multistage::workflow
