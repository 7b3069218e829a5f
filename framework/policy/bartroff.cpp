#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/sampler.hpp>
#include <multistage/core/error.hpp>
#include <multistage/policy/bartroff.hpp>
#include <multistage/policy/contests.hpp>

namespace multistage {
namespace {

using asymptotic::most_planned_stages;
using asymptotic::Sampler;

/// Stands for an infinite z*, which free stages give and a record cannot hold.
constexpr double largest_quantile = 1e9;

/// What the options come to for each contest.
struct Tuning {
  bool plus = false;
  std::vector<Count> stages;
  std::vector<double> quantiles;  ///< Of the last planned stage; empty for the sampler o's own.
  std::vector<Count> restarts;    ///< 1 where the first stage is only exploratory.
};

/// The contest being pursued, and how far its sampler has come. Packed, it is never 0, which
/// stands for a side not yet chosen. Plans hold packed values, so the layout is fixed.
struct Pursuit {
  std::size_t contest = 0;
  Sampler::Progress progress;

  std::uint64_t pack() const {
    return (contest + 1) | static_cast<std::uint64_t>(progress.planned) << 8 |
           static_cast<std::uint64_t>(progress.repeat) << 16;
  }
  static Pursuit unpack(std::uint64_t memory) {
    return {(memory & 0xff) - 1,
            {static_cast<int>(memory >> 8 & 0xff), static_cast<Count>(memory >> 16 & 0xffff)}};
  }
};
static_assert(most_hypotheses * (most_hypotheses - 1) < 0xff && most_planned_stages <= 0xff &&
              largest_stage <= Count{0xffff} * 0xffff);

class BartroffPolicy final : public TestPolicy {
 public:
  BartroffPolicy(Contests contests, Tuning tuning)
      : contests_(std::move(contests)), tuning_(std::move(tuning)) {
    for (std::size_t i = 0; i < contests_.size(); ++i) {
      const Sampler& sampler = samplers_.emplace_back(make_sampler(i));
      const auto first = sampler.next(contests_.initial_distance(contests_[i]), sampler.start());
      first_stage_ = std::min(first_stage_, first.size);
      after_first_stage_.push_back(tuning_.restarts[i] == 1 ? sampler.start() : first.then);
    }
  }

  Action decide(const State& state) const override {
    if (state.stages == 0) return Action::take(first_stage_);
    if (const auto verdict = contests_.rule().verdict(state)) return Action::accept(*verdict);

    auto [contest, progress] = Pursuit::unpack(state.memory);
    if (contest >= contests_.size()) {
      contest = leading_contest(state);
      progress = after_first_stage_[contest];
    } else if (contests_.is_won(contests_[contest], state)) {
      contest = leading_contest(state);
      progress = samplers_[contest].start();
    }
    const auto stage =
        samplers_[contest].next(contests_.distance(contests_[contest], state), progress);
    // With one rival, to win is to stop, so once the size is fixed the side no longer matters.
    if (stage.then.repeat > 0 && contests_.per_leader() == 1) contest = 0;
    return Action::take(stage.size, Pursuit{contest, stage.then}.pack());
  }

  PolicyTraits traits() const override { return contests_.rule().traits(); }

  std::optional<PolicyRecord> record() const override {
    PolicyRecord record{"bartroff",
                        {{"plus", {tuning_.plus ? 1.0 : 0.0}},
                         {"stages", {tuning_.stages.begin(), tuning_.stages.end()}},
                         {"quantiles", tuning_.quantiles},
                         {"restarts", {tuning_.restarts.begin(), tuning_.restarts.end()}}}};
    contests_.store(record);
    return record;
  }

 private:
  Sampler make_sampler(std::size_t index) const {
    const double drift = contests_[index].drift;
    const auto stages = static_cast<int>(tuning_.stages[index]);
    if (tuning_.quantiles.empty()) return Sampler::o(drift, stages, contests_.cost_ratio());
    const double z = tuning_.quantiles[index];
    return tuning_.plus ? Sampler::plus(drift, stages, z)
                        : Sampler::o_with_quantile(drift, stages, z);
  }

  /// The leader against the likeliest rival that it has yet to leave behind; ties go to the last.
  std::size_t leading_contest(const State& state) const {
    const std::size_t first = contests_.leader(state) * contests_.per_leader();
    if (contests_.per_leader() == 1) return first;
    std::size_t chosen = first;
    double best = -infinity;
    for (std::size_t i = first; i < first + contests_.per_leader(); ++i) {
      const double likelihood = state.log_likelihoods[contests_[i].rival];
      if (contests_.is_won(contests_[i], state) || likelihood < best - tie_tolerance) continue;
      chosen = i;
      best = std::max(best, likelihood);
    }
    return chosen;
  }

  Contests contests_;
  Tuning tuning_;
  std::vector<Sampler> samplers_;
  std::vector<Sampler::Progress> after_first_stage_;
  Count first_stage_ = largest_stage;
};

void check(const BartroffOptions& options) {
  if (options.stages && (*options.stages < 1 || *options.stages > most_planned_stages)) {
    throw InputError(fmt::format("stages is {}, but must be from 1 to {}; leave it out to use m*",
                                 *options.stages, most_planned_stages),
                     "stages");
  }
  if (options.z && !(std::abs(*options.z) <= largest_quantile)) {
    throw InputError(
        fmt::format("z is {}, but must be a normal quantile, such as -1 or 0.5", *options.z), "z");
  }
}

Tuning tune(const Contests& contests, const BartroffOptions& options) {
  Tuning tuning{.plus = options.sampler == BartroffOptions::Sampler::plus};
  const double cost_ratio = contests.cost_ratio();
  for (const Contest& contest : contests) {
    const double distance = contests.initial_distance(contest);
    const auto stages = static_cast<int>(
        options.stages.value_or(asymptotic::planned_stages(contest.drift, distance, cost_ratio)));
    const double share = options.restart ? contests.share_after_exploration(contest) : 0;
    tuning.stages.push_back(stages);
    tuning.restarts.push_back(share > 0 ? 1 : 0);
    if (options.z) {
      tuning.quantiles.push_back(*options.z);
    } else if (tuning.plus) {
      const double z = asymptotic::last_stage_quantile(
          stages, contest.drift, share > 0 ? share * distance : distance, cost_ratio);
      tuning.quantiles.push_back(std::clamp(z, -largest_quantile, largest_quantile));
    }
  }
  return tuning;
}

}  // namespace

std::shared_ptr<const TestPolicy> make_bartroff(const Problem& problem, const StoppingRule& rule,
                                                const BartroffOptions& options) {
  check(options);
  Contests contests(problem, rule);
  Tuning tuning = tune(contests, options);
  return std::make_shared<BartroffPolicy>(std::move(contests), std::move(tuning));
}

std::shared_ptr<const TestPolicy> restore_bartroff(const PolicyRecord& record,
                                                   const Problem& problem) {
  Contests contests(problem, record);
  Tuning tuning{.plus = record.whole("plus", 0, 1) == 1,
                .stages = record.wholes("stages", 1, most_planned_stages),
                .quantiles = record.numbers("quantiles"),
                .restarts = record.wholes("restarts", 0, 1)};
  record.numbers("stages", contests.size());
  record.numbers("restarts", contests.size());
  if (tuning.plus || !tuning.quantiles.empty()) record.numbers("quantiles", contests.size());
  return std::make_shared<BartroffPolicy>(std::move(contests), std::move(tuning));
}

}  // namespace multistage
