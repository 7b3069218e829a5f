#pragma once

#include <vector>

#include <multistage/simulate/detail/kernels.hpp>
#include <multistage/simulate/detail/setting.hpp>

namespace multistage::simulation {

/// Weights are kept this much too large, so that the square of exp(-600) does not underflow.
inline constexpr double weight_scale = 0x1p450;

/// What runs under one true distribution add up to.
///
/// A run under a hypothesis or a proposal counts towards the errors of every hypothesis i, with the
/// weight f_i over the sum of all their likelihoods: the likelihood-ratio identity, with the
/// balance heuristic of Veach and Guibas (1995). A power-one test is run under f_0 alone, and so
/// has the weight f_i / f_0. Under any other distribution decisions are simply counted.
struct Tally {
  /// Of observations and stages after the first stage, and of the run's weights times
  /// the `error_weights` over the largest of them.
  JointSums costs;
  /// Of the weights: [i * s + j] for i's when j is accepted. If counted, [j] alone.
  std::vector<Sums> decisions;

  Tally& operator+=(const Tally& other);
};

/// Of kinds of run that exclude one another.
Sums total(std::span<const Sums> parts);

/// Sums up blocks of runs. Each thread needs its own.
class Accumulator {
 public:
  enum class Kind { weighs, counts };

  Accumulator(const Setting& setting, Kind kind);

  Tally operator()(const StoppedRuns& runs);

 private:
  void find_weights(const StoppedRuns& runs);

  const Setting& setting_;
  bool weighs_;
  std::vector<double> relative_losses_;
  std::vector<Column> weights_;
  Column losses_{};
};

}  // namespace multistage::simulation
