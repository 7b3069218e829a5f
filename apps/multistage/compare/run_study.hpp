#pragma once

#include <vector>

#include "compare/results.hpp"

namespace multistage::app {

struct RunOptions {
  /// Report simulated figures in place of evaluated ones.
  bool simulate = false;
  /// In place of the study's own settings for simulation.
  std::optional<Count> replications;
  std::optional<std::uint64_t> seed;
  /// Cases that are given a default curve if they have none, to be plotted.
  std::vector<std::size_t> plotted_cases;
};

/// Designs and assesses every policy in every case, in parallel. The results, which point into
/// `study`, are in its order. Of several errors the first in that order is thrown.
std::vector<CaseResults> run_study(const Study& study, const RunOptions& options = {});

}  // namespace multistage::app
