#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/stopping_rule.hpp>

namespace multistage {

StoppingRule StoppingRule::from_costs(const Problem& problem) {
  if (problem.goal == Goal::cross) return {Goal::cross, {problem.boundary}};
  const double stage_cost = problem.costs.stage;
  if (stage_cost <= 0) {
    throw InputError(
        "the paper's stopping rule waits for a lead of log(penalty / stage cost), which is "
        "infinite when costs.stage is 0; give stages a cost, set error targets, or use 'optimal'",
        "costs.stage");
  }
  StoppingRule rule{problem.goal, {}};
  for (std::size_t j = 0; j < problem.hypotheses.size(); ++j) {
    const double penalty = problem.hypotheses[problem.goal == Goal::power_one ? 1 : j].penalty;
    if (penalty <= stage_cost) {
      const std::string key =
          fmt::format("hypotheses[{}].penalty", problem.goal == Goal::power_one ? 1 : j);
      throw InputError(fmt::format("{} is {}, but the paper's stopping rule waits for a lead of "
                                   "log(penalty / stage cost), so it must exceed the stage cost, "
                                   "{}; raise the penalty, or use 'optimal'",
                                   key, penalty, stage_cost),
                       key);
    }
    rule.thresholds.push_back(std::log(penalty) - std::log(stage_cost));
  }
  return rule;
}

StoppingRule StoppingRule::restore(const PolicyRecord& record, const Problem& problem) {
  StoppingRule rule{problem.goal, record.numbers("thresholds", problem.hypotheses.size())};
  record.require(*std::min_element(rule.thresholds.begin(), rule.thresholds.end()) > 0,
                 "thresholds", "positive");
  return rule;
}

void StoppingRule::store(PolicyRecord& record) const { record.fields["thresholds"] = thresholds; }

std::optional<std::size_t> StoppingRule::verdict(const State& state) const {
  if (state.stages == 0) return std::nullopt;
  const auto& likelihoods = state.log_likelihoods;
  const std::size_t leader =
      goal == Goal::decide
          ? std::max_element(likelihoods.begin(), likelihoods.end()) - likelihoods.begin()
          : 0;
  for (std::size_t rival = 0; rival < thresholds.size(); ++rival) {
    if (rival == leader && goal != Goal::cross) continue;
    if (shortfall(state, leader, rival) > tie_tolerance) return std::nullopt;
  }
  return leader;
}

PolicyTraits StoppingRule::traits() const {
  return {.uses_observations = false,
          .uses_stages = false,
          .decisive_lead = *std::max_element(thresholds.begin(), thresholds.end()),
          .least_lead = *std::min_element(thresholds.begin(), thresholds.end()) - tie_tolerance};
}

}  // namespace multistage
