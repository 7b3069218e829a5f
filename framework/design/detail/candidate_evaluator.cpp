#include <algorithm>
#include <cmath>

#include <multistage/design/assess.hpp>
#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/simulate/detail/budget.hpp>

namespace multistage {
namespace {

/// Every candidate meets the same seed, so they are compared more closely than each is known.
constexpr SimulationBudget for_candidates{
    .seconds = 0.01, .min_runs = 100, .max_runs = 2e4, .unit = 1, .seed = 2};

}  // namespace

CandidateEvaluator::CandidateEvaluator(const Problem& problem) : problem_(problem) {
  if (Statistic(problem).exists()) evaluator_.emplace(walk_.emplace(problem));
  const std::size_t count = problem.hypotheses.size();
  information_.assign(count, infinity);
  for (std::size_t truth = 0; truth < count; ++truth) {
    for (std::size_t rival = 0; rival < count; ++rival) {
      if (truth == rival && count > 1) continue;
      information_[truth] =
          std::min(information_[truth], increment_moments(problem, truth, rival).mean);
    }
  }
}

std::span<const Statistic::Line> CandidateEvaluator::lines() const {
  if (!walk_) return {};
  return walk_->statistic().coefficients();
}

double CandidateEvaluator::typical_observations() const {
  const double information = std::ranges::min(information_);
  double distance = distance_to_stopping(problem_);
  if (has_likelihoods(problem_) && !problem_.has_error_targets()) {
    // Wald's threshold weighs a penalty against the cost of one more unit of evidence.
    const double stage = problem_.costs.of(1);
    distance =
        std::log1p(std::exp(distance) / (1 + problem_.costs.observation / stage / information));
  }
  return std::max(1.0, distance / information);
}

Candidate CandidateEvaluator::operator()(std::shared_ptr<const TestPolicy> policy, Effort effort,
                                         const Questions& questions) {
  std::optional<Performance> performance;
  if (evaluator_) performance = (*evaluator_)(*policy, questions, effort);
  if (effort == Effort::full) {
    performance = complete(problem_, *policy, questions, std::move(performance));
  } else if (!performance) {
    performance = simulate_within(for_candidates, problem_, *policy);
  }
  return {std::move(policy), std::move(*performance)};
}

Candidate CandidateEvaluator::with_answers(const Candidate& test, const Questions& questions) {
  if (!questions.distributions && questions.evaluate_at.empty()) return test;
  Candidate asked = (*this)(test.policy, Effort::full, questions);
  Performance known = test.performance;
  Performance& more = asked.performance;
  bool is_closer = false;
  for (std::size_t i = 0; i < known.hypotheses.size(); ++i) {
    is_closer = is_closer || known.hypotheses[i].error.error < more.hypotheses[i].error.error;
    known.hypotheses[i].observation_distribution = more.hypotheses[i].observation_distribution;
    known.hypotheses[i].stage_distribution = more.hypotheses[i].stage_distribution;
  }
  if (!is_closer || (known.method == Method::simulation) != (more.method == Method::simulation))
    return asked;
  known.evaluated_at = std::move(more.evaluated_at);
  if (!known.evaluated_at.empty()) known.method = std::max(known.method, more.method);
  return {test.policy, std::move(known)};
}

}  // namespace multistage
