#pragma once

#include <vector>

#include "compare/results.hpp"

namespace multistage::app {

struct RunOptions {
  /// Report simulated figures in place of evaluated ones.
  bool simulate = false;
  /// Evaluate the distributions of N and M, which can take longer than all the rest. A simulation
  /// always has them.
  bool distributions = true;
  /// In place of the study's own settings for simulation.
  std::optional<Count> replications;
  std::optional<std::uint64_t> seed;
};

/// Designs and assesses every policy in every case, in parallel. The results, which point into
/// `study`, are in its order. Of several errors the first in that order is thrown.
std::vector<CaseResults> run_study(const Study& study, const RunOptions& options = {});

/// The same cases with all that a web page shows: a curve, where the problem has one, and the best
/// constant and single stages to compare with. A Result needs only its entry and the design
/// that `run_study` gave it.
std::vector<CaseResults> extend_for_plots(std::vector<CaseResults> cases);

}  // namespace multistage::app
