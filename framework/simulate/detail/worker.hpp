#pragma once

#include <multistage/simulate/detail/histogram.hpp>
#include <multistage/simulate/detail/policy_lookup.hpp>
#include <multistage/simulate/detail/stage_sampler.hpp>
#include <multistage/simulate/detail/tally.hpp>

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
  Worker(const Setting& setting, Accumulator::Kind kind, std::unique_ptr<StageSampler> sampler);

  /// Throws InputError if a run shows no sign of ending. `lengths`, if given, is added to.
  Tally run(std::size_t runs, RandomStream random, Lengths* lengths = nullptr);

  /// Runs from a stream that no seed gives.
  Tally run_pilot(std::size_t runs) { return run(runs, {0, ~std::uint64_t{0}}); }

  /// Shows with a few runs that the test ends, and gives roughly the nanoseconds of a run. They
  /// come from counting the work, and so are the same on every machine.
  double try_out();

 private:
  void start(std::size_t runs);
  void check_for_endless_runs() const;

  const Setting& setting_;
  std::unique_ptr<StageSampler> sampler_;
  PolicyLookup lookup_;
  Accumulator accumulator_;
  LiveRuns live_;
  StoppedRuns stopped_;
};

/// A lone worker, with a sampler of its own. The arguments must outlive it.
std::unique_ptr<Worker> make_worker(const Setting& setting, const Parameters& truth,
                                    Accumulator::Kind kind);

}  // namespace multistage::simulation
