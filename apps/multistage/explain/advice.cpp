#include "explain/advice.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/contests.hpp>

namespace multistage::app {
namespace {

constexpr int most_listed_stages = 5;
/// Of log(1 / d): the least stage cost that leaves room for a smaller observation cost.
constexpr double largest_threshold = 690;

/// The error level, which the paper takes for d; nothing to keep the study's costs.
std::optional<double> error_level(const Problem& problem, const Wishes& wishes) {
  if (wishes.error) return wishes.error;
  if (wishes.observations) {
    double information = infinity;
    for (const Contest& contest : Contests(problem, StoppingRule{problem.goal, {}})) {
      information = std::min(information, contest.information());
    }
    if (*wishes.observations * information > largest_threshold) {
      throw InputError(fmt::format(
          "--observations is {:g}, which would make errors too rare to compute with; ask for at "
          "most {:.0f}",
          *wishes.observations, std::floor(largest_threshold / information)));
    }
    return std::exp(-*wishes.observations * information);
  }
  if (!problem.has_error_targets()) return std::nullopt;
  double least = 1;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    least = std::min(least, hypothesis.error_target.value_or(1));
  }
  return least;
}

}  // namespace

Advice advise(const Problem& problem, const Wishes& wishes) {
  if (problem.goal == Goal::cross && (wishes.error || wishes.observations)) {
    throw InputError(
        "a crossing makes no error, and its boundary sets its length; give --stages alone");
  }
  const auto level = error_level(problem, wishes);
  const Contests contests(
      problem,
      level ? StoppingRule{problem.goal, std::vector(problem.hypotheses.size(), -std::log(*level))}
            : StoppingRule::from_costs(problem));

  Advice advice{level.value_or(problem.costs.stage), level.has_value()};
  if (advice.stage_cost <= 0) {
    throw InputError("costs.stage is 0, so no cost of an observation goes with it; set it above 0");
  }
  std::vector<asymptotic::Crossing> crossings;
  for (const Contest& contest : contests) {
    crossings.push_back({contest.drift, contests.initial_distance(contest)});
    advice.observations = std::max(advice.observations, crossings.back().distance / contest.drift);
  }
  for (int stages = wishes.stages.value_or(1); stages <= wishes.stages.value_or(most_listed_stages);
       ++stages) {
    advice.choices.push_back({stages, asymptotic::cost_ratios_for(stages, crossings)});
  }
  return advice;
}

}  // namespace multistage::app
