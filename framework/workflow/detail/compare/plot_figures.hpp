#pragma once

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// The same cases with all that a web page shows: a curve, where the problem has one, and the best
/// constant and single stages to compare with. A Result needs only its entry and the design
/// that `run_cases` gave it.
std::vector<CaseResults> extend_for_plots(std::vector<CaseResults> cases,
                                          bool with_benchmarks = true);

}  // namespace multistage::workflow
