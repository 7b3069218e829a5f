#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/sampler.hpp>
#include <multistage/core/error.hpp>
#include <multistage/policy/bartroff.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>

namespace multistage {
namespace {

using asymptotic::max_planned_stages;
using asymptotic::Sampler;

/// Stands for an infinite z*, which free stages give and a record cannot hold.
constexpr double largest_quantile = 1e9;

/// What the options come to for each ratio.
struct Tuning {
  bool plus = false;
  std::vector<Count> stages;
  std::vector<double> quantiles;  ///< Of the last planned stage; empty for the sampler o's own.
  std::vector<Count> restarts;    ///< 1 where the first stage is only exploratory.
};

/// The ratio being pursued, and how far its sampler has come. Packed, it is never 0, which
/// stands for a side not yet chosen. Plans hold packed values, so the layout is fixed.
struct Pursuit {
  std::size_t pair_ratio = 0;
  Sampler::Progress progress;

  std::uint64_t pack() const {
    return (pair_ratio + 1) | static_cast<std::uint64_t>(progress.planned) << 8 |
           static_cast<std::uint64_t>(progress.repeat) << 16;
  }
  static Pursuit unpack(std::uint64_t memory) {
    return {static_cast<std::size_t>(memory & 0xff) - 1,
            {static_cast<int>(memory >> 8 & 0xff), static_cast<Count>(memory >> 16 & 0xffff)}};
  }
};
static_assert(max_hypotheses * (max_hypotheses - 1) < 0xff && max_planned_stages <= 0xff &&
              largest_stage <= Count{0xffff} * 0xffff);

class BartroffPolicy final : public TestPolicy {
 public:
  BartroffPolicy(PairwiseRatios pair_ratios, Tuning tuning)
      : pair_ratios_(std::move(pair_ratios)), tuning_(std::move(tuning)) {
    for (std::size_t i = 0; i < pair_ratios_.size(); ++i) {
      const Sampler& sampler = samplers_.emplace_back(make_sampler(i));
      const auto first =
          sampler.next(pair_ratios_.initial_distance(pair_ratios_[i]), sampler.start());
      first_stage_ = std::min(first_stage_, first.size);
      after_first_stage_.push_back(tuning_.restarts[i] == 1 ? sampler.start() : first.then);
    }
  }

  Action decide(const State& state) const override {
    if (state.stages == 0) return Action::take(first_stage_);
    if (const auto verdict = pair_ratios_.rule().verdict(state)) return Action::accept(*verdict);

    auto [pair_ratio, progress] = Pursuit::unpack(state.memory);
    if (pair_ratio >= pair_ratios_.size()) {
      pair_ratio = leading_ratio(state);
      progress = after_first_stage_[pair_ratio];
    } else if (pair_ratios_.has_crossed(pair_ratios_[pair_ratio], state)) {
      pair_ratio = leading_ratio(state);
      progress = samplers_[pair_ratio].start();
    }
    const auto stage = samplers_[pair_ratio].next(
        pair_ratios_.distance(pair_ratios_[pair_ratio], state), progress);
    // With one rival, to win is to stop, so once the size is fixed the side no longer matters.
    if (stage.then.repeat > 0 && pair_ratios_.per_leader() == 1) pair_ratio = 0;
    return Action::take(stage.size, Pursuit{pair_ratio, stage.then}.pack());
  }

  PolicyTraits traits() const override { return pair_ratios_.rule().traits(); }

  std::optional<PolicyRecord> record() const override {
    PolicyRecord record{"bartroff",
                        {{"plus", {tuning_.plus ? 1.0 : 0.0}},
                         {"stages", {tuning_.stages.begin(), tuning_.stages.end()}},
                         {"quantiles", tuning_.quantiles},
                         {"restarts", {tuning_.restarts.begin(), tuning_.restarts.end()}}}};
    pair_ratios_.store(record);
    return record;
  }

 private:
  Sampler make_sampler(std::size_t index) const {
    const double drift = pair_ratios_[index].drift;
    const auto stages = static_cast<int>(tuning_.stages[index]);
    if (tuning_.quantiles.empty()) return Sampler::o(drift, stages, pair_ratios_.cost_ratio());
    const double z = tuning_.quantiles[index];
    return tuning_.plus ? Sampler::plus(drift, stages, z)
                        : Sampler::o_with_quantile(drift, stages, z);
  }

  /// The leader against the likeliest rival that it has yet to leave behind; ties go to the last.
  std::size_t leading_ratio(const State& state) const {
    const std::size_t first = pair_ratios_.leader(state) * pair_ratios_.per_leader();
    if (pair_ratios_.per_leader() == 1) return first;
    std::size_t chosen = first;
    double best = -infinity;
    for (std::size_t i = first; i < first + pair_ratios_.per_leader(); ++i) {
      const double likelihood = state.log_likelihoods[pair_ratios_[i].rival];
      if (pair_ratios_.has_crossed(pair_ratios_[i], state) || likelihood < best - tie_tolerance)
        continue;
      chosen = i;
      best = std::max(best, likelihood);
    }
    return chosen;
  }

  PairwiseRatios pair_ratios_;
  Tuning tuning_;
  std::vector<Sampler> samplers_;
  std::vector<Sampler::Progress> after_first_stage_;
  Count first_stage_ = largest_stage;
};

void check(const BartroffOptions& options) {
  if (options.stages && (*options.stages < 1 || *options.stages > max_planned_stages)) {
    throw InputError(fmt::format("stages is {}, but must be from 1 to {}; leave it out to use m*",
                                 *options.stages, max_planned_stages),
                     "stages");
  }
  if (options.z && !(std::abs(*options.z) <= largest_quantile)) {
    throw InputError(
        fmt::format("z is {}, but must be a normal quantile, such as -1 or 0.5", *options.z), "z");
  }
}

Tuning tune(const PairwiseRatios& pair_ratios, const BartroffOptions& options) {
  Tuning tuning{.plus = options.sampler == BartroffOptions::Sampler::plus};
  const double cost_ratio = pair_ratios.cost_ratio();
  for (const PairwiseRatio& pair_ratio : pair_ratios) {
    const double distance = pair_ratios.initial_distance(pair_ratio);
    const auto stages = static_cast<int>(options.stages.value_or(
        asymptotic::planned_stages(pair_ratio.drift, distance, cost_ratio)));
    const double share = options.restart ? pair_ratios.share_after_exploration(pair_ratio) : 0;
    tuning.stages.push_back(stages);
    tuning.restarts.push_back(share > 0 ? 1 : 0);
    if (options.z) {
      tuning.quantiles.push_back(*options.z);
    } else if (tuning.plus) {
      const double z = asymptotic::last_stage_quantile(
          stages, pair_ratio.drift, share > 0 ? share * distance : distance, cost_ratio);
      tuning.quantiles.push_back(std::clamp(z, -largest_quantile, largest_quantile));
    }
  }
  return tuning;
}

}  // namespace

std::shared_ptr<const TestPolicy> make_bartroff(const Problem& problem, const StoppingRule& rule,
                                                const BartroffOptions& options) {
  check(options);
  PairwiseRatios pair_ratios(problem, rule);
  Tuning tuning = tune(pair_ratios, options);
  return std::make_shared<BartroffPolicy>(std::move(pair_ratios), std::move(tuning));
}

std::shared_ptr<const TestPolicy> restore_bartroff(const PolicyRecord& record,
                                                   const Problem& problem) {
  PairwiseRatios pair_ratios(problem, record);
  Tuning tuning{.plus = record.whole("plus", 0, 1) == 1,
                .stages = record.wholes("stages", 1, max_planned_stages),
                .quantiles = record.numbers("quantiles"),
                .restarts = record.wholes("restarts", 0, 1)};
  record.numbers("stages", pair_ratios.size());
  record.numbers("restarts", pair_ratios.size());
  if (tuning.plus || !tuning.quantiles.empty()) record.numbers("quantiles", pair_ratios.size());
  return std::make_shared<BartroffPolicy>(std::move(pair_ratios), std::move(tuning));
}

}  // namespace multistage
