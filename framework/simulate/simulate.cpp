#include <algorithm>

#include <fmt/format.h>
#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_reduce.h>

#include <multistage/core/error.hpp>
#include <multistage/simulate/estimates.hpp>
#include <multistage/simulate/simulate.hpp>
#include <multistage/simulate/worker.hpp>

namespace multistage {
namespace {
using namespace simulation;

/// A few runs, from a stream of their own, show what a run costs and whether it ends.
constexpr std::size_t trial_runs = 8;

Tally run_trial(Worker& worker) { return worker.run(trial_runs, {0, ~std::uint64_t{0}}); }

/// Under its second hypothesis a power-one test mostly never stops, and is not run.
std::size_t truths_to_run(const Problem& problem, const Truths& truths) {
  return problem.goal == Goal::power_one ? 1 : truths.size();
}

/// All the replications under one truth. `lengths`, if given, is added to.
Tally run_all(const Setting& setting, const Truths& truths, std::size_t truth,
              const SimulationOptions& options, Lengths* lengths) {
  struct Local {
    std::unique_ptr<Worker> worker;
    Lengths lengths;
  };
  const MoverFactory make_mover = choose_mover(setting, truths.parameters[truth]);
  tbb::enumerable_thread_specific<Local> locals([&] {
    return Local{std::make_unique<Worker>(setting, truth, make_mover()),
                 Lengths(setting.first_stage)};
  });
  run_trial(*locals.local().worker);

  constexpr auto whole_block = static_cast<Count>(block_runs);
  const Count blocks = (options.replications + whole_block - 1) / whole_block;
  const double all_runs = 1.0 * options.replications * truths_to_run(setting.problem, truths);
  const auto run_blocks = [&](const tbb::blocked_range<Count>& range, Tally tally) {
    Local& local = locals.local();
    Count done = 0;
    for (Count block = range.begin(); block < range.end(); ++block) {
      const Count runs = std::min(whole_block, options.replications - block * whole_block);
      tally += local.worker->run(runs, {options.seed, truth << 40 | block},
                                 lengths != nullptr ? &local.lengths : nullptr);
      done += runs;
    }
    if (options.on_progress) options.on_progress(done / all_runs);
    return tally;
  };
  // The grain fixes the order of additions, so it must not depend on the number of threads.
  const Count grain = std::clamp<Count>(blocks / 256, 1, 16);
  Tally tally = tbb::parallel_deterministic_reduce(
      tbb::blocked_range<Count>(0, blocks, grain), Tally{}, run_blocks,
      [](Tally left, const Tally& right) { return left += right; });
  if (lengths == nullptr) return tally;
  for (const Local& local : locals) {
    lengths->observations.merge(local.lengths.observations);
    lengths->stages.merge(local.lengths.stages);
  }
  return tally;
}

}  // namespace

Performance simulate(const Problem& problem, const TestPolicy& policy,
                     const SimulationOptions& options, const Questions& questions) {
  if (options.replications < 2 || options.replications > most_replications) {
    throw InputError(fmt::format("simulation.replications is {}, but must be from 2 to {}",
                                 options.replications, most_replications),
                     "simulation.replications");
  }
  validate(problem);
  const Truths truths(problem, questions);
  const Setting setting(problem, policy);
  std::vector<Tally> tallies(truths.size());
  std::vector<Lengths> lengths;
  for (std::size_t truth = 0; truth < truths_to_run(problem, truths); ++truth) {
    const bool measures = questions.distributions && truth < setting.hypotheses();
    tallies[truth] = run_all(setting, truths, truth, options,
                             measures ? &lengths.emplace_back(setting.first_stage) : nullptr);
  }
  Performance performance = estimate(setting, truths, tallies, options.replications);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    performance.hypotheses[i].observation_distribution = lengths[i].observations.distribution();
    performance.hypotheses[i].stage_distribution = lengths[i].stages.distribution();
  }
  return performance;
}

double simulation_effort(const Problem& problem, const TestPolicy& policy,
                         const Questions& questions) {
  validate(problem);
  const Truths truths(problem, questions);
  const Setting setting(problem, policy);
  double nanoseconds = 0;
  for (std::size_t truth = 0; truth < truths_to_run(problem, truths); ++truth) {
    const auto worker =
        std::make_unique<Worker>(setting, truth, choose_mover(setting, truths.parameters[truth])());
    nanoseconds += worker->effort(run_trial(*worker), trial_runs);
  }
  return nanoseconds * 1e-9;
}

}  // namespace multistage
