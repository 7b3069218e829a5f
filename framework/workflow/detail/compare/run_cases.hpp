#pragma once

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

struct RunOptions {
  StudyOptions wanted;
  /// If given, simulated figures are reported in place of evaluated ones.
  std::optional<SimulationSettings> simulation;
};

/// Throws InputError for a study that a caller has made or emptied.
void check_not_empty(const Study& study);

/// Designs and assesses every policy in every case, and compares them.
std::vector<CaseResults> run_cases(const Study& study, const RunOptions& options = {});

}  // namespace multistage::workflow
