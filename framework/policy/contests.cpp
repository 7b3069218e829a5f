#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/asymptotic/risk.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/policy/contests.hpp>

namespace multistage {
namespace {

/// Far beyond any ratio at which a sampler still changes, and safe to square.
constexpr double largest_cost_ratio = 1e100;

std::vector<Contest> pairings(const Problem& problem) {
  if (problem.goal == Goal::cross) return {{0, 0}};
  if (problem.goal == Goal::power_one) return {{0, 1}};
  std::vector<Contest> contests;
  for (std::size_t leader = 0; leader < problem.hypotheses.size(); ++leader) {
    for (std::size_t rival = 0; rival < problem.hypotheses.size(); ++rival) {
      if (rival != leader) contests.push_back({leader, rival});
    }
  }
  return contests;
}

bool is_usable(const Contest& contest) {
  return contest.drift > 0 && contest.deviation > 0 && std::isfinite(contest.information());
}

}  // namespace

Contests::Contests(const Problem& problem, StoppingRule rule)
    : rule_(std::move(rule)),
      cost_ratio_(
          problem.costs.stage > 0
              ? std::min(problem.costs.stage / problem.costs.observation, largest_cost_ratio)
              : 0),
      contests_(pairings(problem)) {
  for (Contest& contest : contests_) {
    const Moments moments = increment_moments(problem, contest.leader, contest.rival);
    contest.deviation = std::sqrt(moments.variance);
    contest.drift = moments.mean / contest.deviation;
    if (is_usable(contest)) continue;
    throw InputError(
        fmt::format("under '{}' each observation moves the test by a mean of {:g} with a variance "
                    "of {:g}, but the paper's stage sizes need both positive and finite; use "
                    "'optimal' or 'constant'",
                    problem.hypotheses[contest.leader].name, moments.mean, moments.variance),
        fmt::format("hypotheses[{}]", contest.leader));
  }
}

Contests::Contests(const Problem& problem, const PolicyRecord& record)
    : rule_(StoppingRule::restore(record, problem)),
      cost_ratio_(record.number("cost_ratio")),
      contests_(pairings(problem)) {
  record.require(cost_ratio_ >= 0 && cost_ratio_ <= largest_cost_ratio, "cost_ratio",
                 fmt::format("from 0 to {}", largest_cost_ratio));
  const auto& drifts = record.numbers("drifts", size());
  const auto& deviations = record.numbers("deviations", size());
  for (std::size_t i = 0; i < size(); ++i) {
    contests_[i].drift = drifts[i];
    contests_[i].deviation = deviations[i];
    record.require(drifts[i] > 0, "drifts", "positive");
    record.require(is_usable(contests_[i]), "deviations", "positive and of a usual size");
  }
}

void Contests::store(PolicyRecord& record) const {
  rule_.store(record);
  record.fields["cost_ratio"] = {cost_ratio_};
  for (const Contest& contest : contests_) {
    record.fields["drifts"].push_back(contest.drift);
    record.fields["deviations"].push_back(contest.deviation);
  }
}

std::size_t Contests::leader(const State& state) const {
  if (rule_.goal != Goal::decide) return 0;
  const auto& likelihoods = state.log_likelihoods;
  const double best = *std::max_element(likelihoods.begin(), likelihoods.end());
  std::size_t last = likelihoods.size() - 1;
  while (last > 0 && likelihoods[last] < best - tie_tolerance) --last;
  return last;
}

double Contests::share_after_exploration(const Contest& contest) const {
  double greatest = 0;
  for (const Contest& other : contests_) greatest = std::max(greatest, other.information());
  const double share = asymptotic::share_left_by_exploration(contest.information(), greatest);
  return share > moment_tolerance ? share : 0;
}

}  // namespace multistage
