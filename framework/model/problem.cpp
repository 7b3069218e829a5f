#include <algorithm>
#include <cmath>

#include <multistage/model/problem.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {

std::vector<WeightedParameters> sampling_weights(const Problem& problem) {
  if (problem.goal != Goal::decide) return {{problem.hypotheses.front().parameters, 1}};
  std::vector<WeightedParameters> points = problem.minimize_at;
  if (points.empty()) {
    for (const Hypothesis& hypothesis : both_sides(problem).hypotheses) {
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
  if (problem.goal == Goal::cross || problem.has_error_targets() || !problem.prices_errors)
    return weights;
  if (problem.goal == Goal::power_one) return {0, problem.hypotheses[1].penalty};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = problem.hypotheses[i].prior * problem.hypotheses[i].penalty;
  }
  return weights;
}

double loss_share(const Problem& problem, std::size_t truth, std::size_t decision) {
  const Hypothesis& hypothesis = problem.hypotheses[truth];
  if (hypothesis.losses.empty()) return truth == decision ? 0 : 1;
  return hypothesis.losses[decision] / hypothesis.penalty;
}

std::vector<double> loss_shares(const Problem& problem) {
  const auto is_even = [](const Hypothesis& hypothesis) { return hypothesis.losses.empty(); };
  if (std::ranges::all_of(problem.hypotheses, is_even)) return {};
  const std::size_t count = problem.hypotheses.size();
  std::vector<double> shares(count * count);
  for (std::size_t i = 0; i < shares.size(); ++i)
    shares[i] = loss_share(problem, i / count, i % count);
  return shares;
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
