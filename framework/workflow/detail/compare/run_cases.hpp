#pragma once

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

struct RunOptions {
  StudyOptions wanted;
  /// If given, simulated figures are reported in place of evaluated ones.
  std::optional<SimulationSettings> simulation;
};

/// Designs and assesses every policy in every case, and compares them.
std::vector<CaseResults> run_cases(const Study& study, const RunOptions& options = {});

}  // namespace multistage::workflow
