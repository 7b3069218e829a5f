#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/detail/parallel.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/simulate/detail/estimates.hpp>
#include <multistage/simulate/detail/proposals.hpp>
#include <multistage/simulate/detail/worker.hpp>
#include <multistage/simulate/simulate.hpp>

namespace multistage {
namespace {
using namespace simulation;

/// Where the numbers of the proposals' random streams begin, above those of all truths.
constexpr std::uint64_t first_proposal = 1 << 23;

/// Under its second hypothesis a power-one test mostly never stops, and is not run.
std::size_t truths_to_run(const Problem& problem, const TrueDistributions& truths) {
  return problem.goal == Goal::power_one ? 1 : truths.size();
}

/// All the replications under one distribution.
struct Series {
  const Setting& setting;
  const Parameters& truth;
  Accumulator::Kind kind;
  std::uint64_t number;  ///< Selects its random streams.
  double share;          ///< Of the whole simulation.
};

/// `lengths`, if given, is added to.
Tally run_all(const Series& series, const SimulationOptions& options, Lengths* lengths = nullptr) {
  const Setting& setting = series.setting;
  struct Local {
    std::unique_ptr<Worker> worker;
    Lengths lengths;
  };
  const SamplerFactory make_sampler = choose_sampler(setting, series.truth);
  PerThread<Local> locals([&] {
    return Local{std::make_unique<Worker>(setting, series.kind, make_sampler()),
                 Lengths(setting.first.size)};
  });
  locals.local().worker->try_out();

  constexpr auto whole_block = static_cast<Count>(block_runs);
  const Count blocks = (options.replications + whole_block - 1) / whole_block;
  const auto run_blocks = [&](Count first, Count end) {
    Tally tally;
    Local& local = locals.local();
    Count done = 0;
    for (Count block = first; block < end; ++block) {
      const Count runs = std::min(whole_block, options.replications - block * whole_block);
      tally += local.worker->run(runs, {options.seed, series.number << 40 | block},
                                 lengths != nullptr ? &local.lengths : nullptr);
      done += runs;
    }
    if (options.on_progress) options.on_progress(series.share * done / options.replications);
    return tally;
  };
  // The grain fixes the order of additions, so it must not depend on the number of threads.
  const Count grain = std::clamp<Count>(blocks / 256, 1, 16);
  auto tally = parallel_sum<Tally>(0, blocks, grain, run_blocks);
  if (lengths == nullptr) return tally;
  for (const auto& [thread, local] : locals.all()) {
    lengths->observations.merge(local.lengths.observations);
    lengths->stages.merge(local.lengths.stages);
  }
  return tally;
}

}  // namespace

Performance simulate(const Problem& problem, const TestPolicy& policy,
                     const SimulationOptions& options, const Questions& questions) {
  if (options.replications < min_replications || options.replications > max_replications) {
    throw InputError(fmt::format("simulation.replications is {}, but must be from {} to {}",
                                 options.replications, min_replications, max_replications),
                     "simulation.replications");
  }
  validate(problem);
  if (problem.sides == 2)
    return merge_sides(simulate(both_sides(problem), policy, options, questions));
  const TrueDistributions truths(problem, questions);
  const Setting setting(problem, policy);
  const auto proposals =
      options.bridges ? find_proposals(setting, options.replications) : std::vector<Parameters>{};
  Setting weighing = setting;
  for (const Parameters& proposal : proposals) weighing.follow(proposal);

  const double share = 1.0 / (truths_to_run(problem, truths) + proposals.size());
  Tallies tallies{options.replications, std::vector<Tally>(truths.size())};
  std::vector<Lengths> lengths;
  for (std::size_t t = 0; t < truths_to_run(problem, truths); ++t) {
    const Parameters& truth = truths.parameters[t];
    tallies.truths[t] =
        t >= setting.hypotheses()
            ? run_all({setting, truth, Accumulator::Kind::counts, t, share}, options)
            : run_all(
                  {weighing, truth, Accumulator::Kind::weighs, t, share}, options,
                  questions.distributions ? &lengths.emplace_back(setting.first.size) : nullptr);
  }
  for (std::size_t b = 0; b < proposals.size(); ++b) {
    tallies.proposals.push_back(run_all(
        {weighing, proposals[b], Accumulator::Kind::weighs, first_proposal + b, share}, options));
  }
  Performance performance = estimate(setting, truths, tallies);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    performance.hypotheses[i].observation_distribution = lengths[i].observations.distribution();
    performance.hypotheses[i].stage_distribution = lengths[i].stages.distribution();
  }
  return performance;
}

double simulation_effort(const Problem& problem, const TestPolicy& policy,
                         const Questions& questions) {
  validate(problem);
  if (problem.sides == 2) return simulation_effort(both_sides(problem), policy, questions);
  const TrueDistributions truths(problem, questions);
  const Setting setting(problem, policy);
  double nanoseconds = 0;
  for (std::size_t truth = 0; truth < truths_to_run(problem, truths); ++truth) {
    nanoseconds +=
        make_worker(setting, truths.parameters[truth], Accumulator::Kind::counts)->try_out();
  }
  return nanoseconds * 1e-9;
}

}  // namespace multistage
