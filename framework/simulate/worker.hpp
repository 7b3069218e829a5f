#pragma once

#include <multistage/simulate/chooser.hpp>
#include <multistage/simulate/histogram.hpp>
#include <multistage/simulate/mover.hpp>
#include <multistage/simulate/tally.hpp>

namespace multistage::simulation {

/// The numbers of observations and of stages of many runs.
struct Lengths {
  explicit Lengths(Count first_stage) : observations(first_stage), stages(1) {}

  Histogram observations;
  Histogram stages;
};

/// Runs blocks of tests under one true distribution, all of a block a stage at a time. What a block
/// gives depends on its random stream alone, not on what the worker ran before.
class Worker {
 public:
  /// `truth` is an index into Truths.
  Worker(const Setting& setting, std::size_t truth, std::unique_ptr<Mover> mover);

  /// Throws InputError if a run shows no sign of ending. `lengths`, if given, is added to.
  Tally run(std::size_t runs, RandomStream random, Lengths* lengths = nullptr);

  /// Roughly the nanoseconds that each of these runs took; the same on every machine.
  double effort(const Tally& tally, std::size_t runs) const;

 private:
  void start(std::size_t runs);
  void check_for_endless_runs() const;

  const Setting& setting_;
  std::unique_ptr<Mover> mover_;
  Chooser chooser_;
  Teller teller_;
  LiveRuns live_;
  StoppedRuns stopped_;
};

}  // namespace multistage::simulation
