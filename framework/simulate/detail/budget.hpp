#pragma once

#include <multistage/simulate/simulate.hpp>

namespace multistage {

/// How much simulation a figure is worth.
struct SimulationBudget {
  double seconds = 0;  ///< As `simulation_effort` counts them, and so the same on every machine.
  double min_runs = 0;
  double max_runs = 0;
  /// The runs are rounded down to a multiple of this; if it is 0, to one significant digit.
  Count unit = 0;
  std::uint64_t seed = 1;
  bool importance_sampling = true;  ///< See SimulationOptions::bridges.
};

/// `simulate`, with as many runs as the budget allows.
Performance simulate_within(const SimulationBudget& budget, const Problem& problem,
                            const TestPolicy& policy, const Questions& questions = {});

}  // namespace multistage
