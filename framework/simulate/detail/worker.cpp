#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/simulate/detail/worker.hpp>

namespace multistage::simulation {
namespace {

/// Long enough that looking costs nothing, and short enough that totals stay exact in a double.
constexpr Count stages_between_checks = 1 << 17;

/// A thousand times what a test that looks after every observation needs, where it is slowest.
double max_observations(const Problem& problem) {
  if (problem.goal == Goal::cross) return 1000 * max_expected_observations;
  double least_information = infinity;
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    for (std::size_t j = 0; j < problem.hypotheses.size(); ++j) {
      if (i != j)
        least_information = std::min(least_information, increment_moments(problem, i, j).mean);
    }
  }
  const double lead = evidence_needed(problem);
  return 1000 * lead * lead / least_information;
}

}  // namespace

Worker::Worker(const Setting& setting, Accumulator::Kind kind,
               std::unique_ptr<StageSampler> sampler)
    : setting_(setting),
      sampler_(std::move(sampler)),
      lookup_(setting),
      accumulator_(setting, kind) {
  live_.log_likelihoods.resize(setting.tracked.size());
  stopped_.log_likelihoods.resize(setting.tracked.size());
}

void Worker::start(std::size_t runs) {
  const std::size_t end = whole_groups(runs);
  std::fill_n(live_.positions.begin(), end, 0.0);
  std::fill_n(live_.observations.begin(), end, 0.0);
  std::fill_n(live_.actions.begin(), end, setting_.first.size);
  for (Column& column : live_.log_likelihoods) column.fill(0);
  live_.has_memories = setting_.first.memory != 0;
  if (live_.has_memories) live_.memories.fill(setting_.first.memory);
  live_.count = runs;
  live_.stages = 0;
  live_.shortest = live_.longest = setting_.first.size;
  stopped_.count = 0;
}

Tally Worker::run(std::size_t runs, RandomStream random, Lengths* lengths) {
  for (start(runs); live_.count > 0;) {
    throw_if_cancelled();
    sampler_->advance(live_, random);
    ++live_.stages;
    lookup_.choose(live_);
    const std::size_t before = live_.count;
    retire(live_, stopped_);
    if (lengths != nullptr) lengths->stages.add(live_.stages, before - live_.count);
    if (live_.stages % stages_between_checks == 0 && live_.count > 0) check_for_endless_runs();
  }
  if (lengths != nullptr) lengths->observations.add({stopped_.observations.data(), runs});
  return accumulator_(stopped_);
}

void Worker::check_for_endless_runs() const {
  const double observations = live_.observations[0];
  if (observations <= max_observations(setting_.problem)) return;
  throw InputError(fmt::format(
      "a simulated test has not stopped after {} stages and {:.0f} observations, over a "
      "thousand times what the problem needs; give the policy a rule that stops",
      live_.stages, observations));
}

double Worker::try_out() {
  const Tally tally = run_pilot(group_runs);
  const double observations = setting_.first.size + tally.costs.values[0] / group_runs;
  const double stages = 1 + tally.costs.values[1] / group_runs;
  return sampler_->effort(observations, stages) + lookup_.effort(stages) +
         2 * setting_.hypotheses();
}

std::unique_ptr<Worker> make_worker(const Setting& setting, const Parameters& truth,
                                    Accumulator::Kind kind) {
  return std::make_unique<Worker>(setting, kind, choose_sampler(setting, truth)());
}

}  // namespace multistage::simulation
