#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/simulate/detail/alias_sampler.hpp>
#include <multistage/simulate/detail/atom_sampler.hpp>
#include <multistage/simulate/detail/kernels.hpp>
#include <multistage/simulate/detail/stage_sampler.hpp>

namespace multistage::simulation {
namespace {

/// In four running sums: as quick as vector code for the tens of steps of a usual stage.
double short_sum(std::span<const double> steps) {
  std::array<double, 4> sums{};
  for (; steps.size() >= sums.size(); steps = steps.subspan(sums.size())) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += steps[i];
  }
  for (const double step : steps) sums[0] += step;
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// One draw a stage, from the model's own law of the sum.
class SumSampler final : public StageSampler {
 public:
  SumSampler(const Setting& setting, const Parameters& truth)
      : model_(*setting.problem.model), truth_(truth), line_(*setting.statistic.on_sum()) {}

  void advance(LiveRuns& runs, RandomStream& random) override {
    model_.sample_sums(truth_, {runs.actions.data(), runs.count}, random,
                       {sums_.data(), runs.count});
    add_sums(line_, sums_, runs);
  }

  double effort(double /*observations*/, double stages) const override { return 30 * stages; }

 private:
  const ObservationModel& model_;
  const Parameters& truth_;
  Statistic::Line line_;
  Column sums_{};
};

/// Every observation is drawn, in batches that run on from one test into the next.
class ObservationSampler final : public StageSampler {
 public:
  ObservationSampler(const Setting& setting, const Parameters& truth)
      : setting_(setting), truth_(truth) {}

  void advance(LiveRuns& runs, RandomStream& random) override {
    double left = 0;
    for (std::size_t run = 0; run < runs.count; ++run) {
      runs.observations[run] += runs.actions[run];
      left += runs.actions[run];
    }
    const Problem& problem = setting_.problem;
    for (Place place; left > 0; left -= batch) {
      throw_if_cancelled();
      const auto size = static_cast<std::size_t>(std::min<double>(left, batch));
      const std::span values(values_.data(), size);
      const std::span steps(steps_.data(), size);
      problem.model->sample(truth_, random, values);
      Place next;
      if (setting_.statistic.exists()) {
        setting_.statistic.increments(values, steps);
        next = deal(steps, runs, place, runs.positions);
      }
      for (std::size_t i = 0; i < runs.log_likelihoods.size(); ++i) {
        problem.model->log_ratio(setting_.tracked[i], problem.hypotheses[0].parameters, values,
                                 steps);
        next = deal(steps, runs, place, runs.log_likelihoods[i]);
      }
      place = next;
    }
  }

  double effort(double observations, double stages) const override {
    const std::size_t ratios = (setting_.statistic.exists() ? 1 : 0) + setting_.tracked.size();
    return 10 * stages + (5.0 + 8.0 * ratios) * observations;
  }

 private:
  static constexpr std::size_t batch = 1024;

  /// The run whose stage is being drawn, and how much of the stage it has.
  struct Place {
    std::size_t run = 0;
    std::size_t taken = 0;
  };

  /// Adds `steps` to the totals of the runs that they belong to, and says where the next belongs.
  Place deal(std::span<const double> steps, const Runs& runs, Place place, Column& totals) const {
    while (!steps.empty()) {
      const auto size = static_cast<std::size_t>(runs.actions[place.run]);
      const std::size_t count = std::min(size - place.taken, steps.size());
      totals[place.run] += short_sum(steps.first(count));
      if (!std::isfinite(totals[place.run])) refuse();
      steps = steps.subspan(count);
      place = place.taken + count == size ? Place{place.run + 1}
                                          : Place{place.run, place.taken + count};
    }
    return place;
  }

  [[noreturn]] void refuse() const {
    const ObservationModel& model = *setting_.problem.model;
    throw InputError(fmt::format(
        "{} with {} gave an observation that is impossible under one of the hypotheses, so the "
        "test cannot weigh it; use distributions that can give the same values",
        model.name(), describe(model.schema(), truth_)));
  }

  const Setting& setting_;
  const Parameters& truth_;
  std::array<double, batch> values_{};
  std::array<double, batch> steps_{};
};

}  // namespace

SamplerFactory choose_sampler(const Setting& setting, const Parameters& truth) {
  const bool needs_data = !setting.tracked.empty();
  const bool draws_sums =
      !needs_data && setting.statistic.on_sum() && setting.problem.model->has_sum_law();
  if (!needs_data && setting.walk && setting.walk->lattice()) {
    const Count largest = AliasSampler::largest_table(*setting.walk, truth);
    if (largest >= (draws_sums ? setting.first.size : 1)) {
      return [&, largest] { return std::make_unique<AliasSampler>(*setting.walk, truth, largest); };
    }
  }
  if (draws_sums) return [&] { return std::make_unique<SumSampler>(setting, truth); };
  if (!needs_data) {
    if (auto steps = AtomSampler::steps_of(setting, truth); !steps.empty()) {
      return [steps = std::move(steps)] { return std::make_unique<AtomSampler>(steps); };
    }
  }
  return [&] { return std::make_unique<ObservationSampler>(setting, truth); };
}

}  // namespace multistage::simulation
