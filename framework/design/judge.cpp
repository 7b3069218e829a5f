#include <algorithm>
#include <cmath>

#include <multistage/design/assess.hpp>
#include <multistage/design/judge.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/simulate/simulate.hpp>

namespace multistage {
namespace {

/// Every candidate meets the same seed, so they are compared more closely than each is known.
Performance simulate_briefly(const Problem& problem, const TestPolicy& policy) {
  constexpr double seconds = 0.01;
  const double runs = std::clamp(seconds / simulation_effort(problem, policy), 100.0, 2e4);
  return simulate(problem, policy, {.replications = static_cast<Count>(runs), .seed = 2});
}

}  // namespace

Judge::Judge(const Problem& problem) : problem_(problem) {
  if (Statistic(problem).exists()) evaluator_.emplace(walk_.emplace(problem));
  const std::size_t count = problem.hypotheses.size();
  paces_.assign(count, infinity);
  for (std::size_t truth = 0; truth < count; ++truth) {
    for (std::size_t rival = 0; rival < count; ++rival) {
      if (truth == rival && count > 1) continue;
      paces_[truth] = std::min(paces_[truth], increment_moments(problem, truth, rival).mean);
    }
  }
}

std::span<const Statistic::Line> Judge::lines() const {
  if (!walk_) return {};
  return walk_->statistic().coefficients();
}

double Judge::typical_observations() const {
  const double pace = std::ranges::min(paces_);
  double distance = problem_.goal == Goal::cross ? problem_.boundary : evidence_needed(problem_);
  if (problem_.goal != Goal::cross && !problem_.has_error_targets()) {
    // Wald's threshold weighs a penalty against the cost of one more unit of evidence.
    const double stage = problem_.costs.observation + problem_.costs.stage;
    distance = std::log1p(std::exp(distance) / (1 + problem_.costs.observation / stage / pace));
  }
  return std::max(1.0, distance / pace);
}

Candidate Judge::operator()(std::shared_ptr<const TestPolicy> policy, Effort effort,
                            const Questions& questions) {
  std::optional<Performance> performance;
  if (evaluator_) performance = (*evaluator_)(*policy, questions, effort);
  if (effort == Effort::full) {
    performance = complete(problem_, *policy, questions, std::move(performance));
  } else if (!performance) {
    performance = simulate_briefly(problem_, *policy);
  }
  return {std::move(policy), std::move(*performance)};
}

}  // namespace multistage
