#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>
#include <multistage/workflow/detail/explain/advice.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

constexpr int max_listed_stages = 5;
/// Of log(1 / d): the least stage cost that leaves room for a smaller observation cost.
constexpr double largest_threshold = 690;

/// The error level, which the paper takes for d; nothing to keep the study's costs.
std::optional<double> error_level(const Problem& problem, const AdviceRequest& request) {
  if (request.error) return request.error;
  if (request.observations) {
    double information = infinity;
    for (const PairwiseRatio& pair_ratio :
         PairwiseRatios(problem, StoppingRule{problem.goal, {}})) {
      information = std::min(information, pair_ratio.information());
    }
    if (*request.observations * information > largest_threshold) {
      throw InputError(
          fmt::format("{} is {:g}, which would make errors too rare to compute with; ask for at "
                      "most {:.0f}",
                      spell_option("observations"), *request.observations,
                      std::floor(largest_threshold / information)));
    }
    return std::exp(-*request.observations * information);
  }
  if (!problem.has_error_targets()) return std::nullopt;
  double least = 1;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    least = std::min(least, hypothesis.error_target.value_or(1));
  }
  return least;
}

}  // namespace

Advice advise(const Problem& problem, const AdviceRequest& request) {
  if (problem.goal == Goal::cross && (request.error || request.observations)) {
    throw InputError("a crossing makes no error, and its boundary sets its length; give " +
                     spell_option("stages") + " alone");
  }
  const auto level = error_level(problem, request);
  const PairwiseRatios pair_ratios(
      problem,
      level ? StoppingRule{problem.goal, std::vector(problem.hypotheses.size(), -std::log(*level))}
            : StoppingRule::from_costs(problem));

  Advice advice{level.value_or(problem.costs.stage), level.has_value()};
  if (advice.stage_cost <= 0) {
    throw InputError("costs.stage is 0, so no cost of an observation goes with it; set it above 0");
  }
  std::vector<asymptotic::Crossing> crossings;
  for (const PairwiseRatio& pair_ratio : pair_ratios) {
    crossings.push_back({pair_ratio.drift, pair_ratios.initial_distance(pair_ratio)});
    advice.observations =
        std::max(advice.observations, crossings.back().distance / pair_ratio.drift);
  }
  for (int stages = request.stages.value_or(1);
       stages <= request.stages.value_or(max_listed_stages); ++stages) {
    advice.choices.push_back({stages, asymptotic::cost_ratios_for(stages, crossings)});
  }
  return advice;
}

}  // namespace multistage::workflow
