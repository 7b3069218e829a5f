#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/asymptotic/risk.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>

namespace multistage {
namespace {

/// Far beyond any ratio at which a sampler still changes, and safe to square.
constexpr double largest_cost_ratio = 1e100;

std::vector<PairwiseRatio> pairings(const Problem& problem) {
  if (problem.goal == Goal::cross) return {{0, 0}};
  if (problem.goal == Goal::power_one) return {{0, 1}};
  std::vector<PairwiseRatio> pair_ratios;
  for (std::size_t leader = 0; leader < problem.hypotheses.size(); ++leader) {
    for (std::size_t rival = 0; rival < problem.hypotheses.size(); ++rival) {
      if (rival != leader) pair_ratios.push_back({leader, rival});
    }
  }
  return pair_ratios;
}

bool is_usable(const PairwiseRatio& pair_ratio) {
  return pair_ratio.drift > 0 && pair_ratio.deviation > 0 &&
         std::isfinite(pair_ratio.information());
}

}  // namespace

PairwiseRatios::PairwiseRatios(const Problem& problem, StoppingRule rule)
    : rule_(std::move(rule)),
      cost_ratio_(
          problem.costs.stage > 0
              ? std::min(problem.costs.stage / problem.costs.observation, largest_cost_ratio)
              : 0),
      pair_ratios_(pairings(problem)) {
  for (PairwiseRatio& pair_ratio : pair_ratios_) {
    const Moments moments = increment_moments(problem, pair_ratio.leader, pair_ratio.rival);
    pair_ratio.deviation = std::sqrt(moments.variance);
    pair_ratio.drift = moments.mean / pair_ratio.deviation;
    if (is_usable(pair_ratio)) continue;
    throw InputError(
        fmt::format("under '{}' each observation moves the test by a mean of {:g} with a variance "
                    "of {:g}, but the paper's stage sizes need both positive and finite; use "
                    "'optimal' or 'constant'",
                    problem.hypotheses[pair_ratio.leader].name, moments.mean, moments.variance),
        fmt::format("hypotheses[{}]", pair_ratio.leader));
  }
}

PairwiseRatios::PairwiseRatios(const Problem& problem, const PolicyRecord& record)
    : rule_(StoppingRule::restore(record, problem)),
      cost_ratio_(record.number("cost_ratio")),
      pair_ratios_(pairings(problem)) {
  record.require(cost_ratio_ >= 0 && cost_ratio_ <= largest_cost_ratio, "cost_ratio",
                 fmt::format("from 0 to {}", largest_cost_ratio));
  const auto& drifts = record.numbers("drifts", size());
  const auto& deviations = record.numbers("deviations", size());
  for (std::size_t i = 0; i < size(); ++i) {
    pair_ratios_[i].drift = drifts[i];
    pair_ratios_[i].deviation = deviations[i];
    record.require(drifts[i] > 0, "drifts", "positive");
    record.require(is_usable(pair_ratios_[i]), "deviations", "positive and of a usual size");
  }
}

void PairwiseRatios::store(PolicyRecord& record) const {
  rule_.store(record);
  record.fields["cost_ratio"] = {cost_ratio_};
  for (const PairwiseRatio& pair_ratio : pair_ratios_) {
    record.fields["drifts"].push_back(pair_ratio.drift);
    record.fields["deviations"].push_back(pair_ratio.deviation);
  }
}

std::size_t PairwiseRatios::leader(const State& state) const {
  if (rule_.goal != Goal::decide) return 0;
  const auto& likelihoods = state.log_likelihoods;
  const double best = *std::max_element(likelihoods.begin(), likelihoods.end());
  std::size_t last = likelihoods.size() - 1;
  while (last > 0 && likelihoods[last] < best - tie_tolerance) --last;
  return last;
}

double PairwiseRatios::share_after_exploration(const PairwiseRatio& pair_ratio) const {
  double greatest = 0;
  for (const PairwiseRatio& other : pair_ratios_)
    greatest = std::max(greatest, other.information());
  const double share = asymptotic::share_left_by_exploration(pair_ratio.information(), greatest);
  return share > moment_tolerance ? share : 0;
}

}  // namespace multistage
