#include <algorithm>
#include <cmath>

#include <multistage/model/problem.hpp>

namespace multistage {

std::vector<WeightedParameters> sampling_weights(const Problem& problem) {
  if (problem.goal != Goal::decide) return {{problem.hypotheses.front().parameters, 1}};
  std::vector<WeightedParameters> points = problem.minimize_at;
  if (points.empty()) {
    for (const Hypothesis& hypothesis : problem.hypotheses) {
      points.push_back({hypothesis.parameters, hypothesis.prior});
    }
  }
  double total = 0;
  for (const WeightedParameters& point : points) total += point.weight;
  for (WeightedParameters& point : points) point.weight /= total;
  return points;
}

std::vector<double> error_weights(const Problem& problem) {
  std::vector<double> weights(problem.hypotheses.size());
  if (problem.goal == Goal::cross || problem.has_error_targets()) return weights;
  if (problem.goal == Goal::power_one) return {0, problem.hypotheses[1].penalty};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = problem.hypotheses[i].prior * problem.hypotheses[i].penalty;
  }
  return weights;
}

double evidence_needed(const Problem& problem) {
  const double stage = problem.costs.of(1);
  double needed = 1;
  if (problem.goal == Goal::cross) return needed;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    if (problem.has_error_targets() && !hypothesis.error_target) continue;
    needed =
        std::max(needed, hypothesis.error_target ? -std::log(*hypothesis.error_target)
                                                 : std::log(hypothesis.penalty) - std::log(stage));
  }
  return needed;
}

}  // namespace multistage
