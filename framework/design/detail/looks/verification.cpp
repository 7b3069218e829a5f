#include <algorithm>
#include <cmath>

#include <multistage/design/detail/looks/verification.hpp>
#include <multistage/design/detail/non_binding.hpp>
#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

Candidate assess_looks(CandidateEvaluator& evaluator, const Looks& looks,
                       const Questions& questions) {
  const Problem& problem = evaluator.problem();
  const double drift = evaluator.walk()->moments(problem.hypotheses[0].parameters).mean;
  return evaluator(std::make_shared<FixedLooks>(problem, drift, looks.timing, looks.bounds),
                   Effort::full, questions);
}

std::optional<Candidate> held_to_targets(
    CandidateEvaluator& evaluator, bool binding, bool is_smooth,
    const std::function<std::optional<Looks>(const ErrorPair&)>& make) {
  // An error this share under its target costs about a quarter of that share.
  constexpr double close = 3e-4;
  constexpr int max_rounds = 10;
  constexpr int max_rounds_once_met = 3;
  const Targets targets(evaluator.problem());
  ErrorPair asked = error_targets(evaluator.problem());
  std::optional<Candidate> best;
  for (int round = 0; round < (best ? max_rounds_once_met : max_rounds); ++round) {
    const std::optional<Looks> looks = make(asked);
    if (!looks) break;
    Candidate test = assess_looks(evaluator, *looks);
    Performance judged = test.performance;
    if (!binding) judged.hypotheses[0].error = error_ignoring_futility(evaluator, *test.policy);
    const PerTarget all = targets.worst_misses(judged);
    const ErrorPair misses{all[0], std::max(all[1], all.back())};
    if (std::ranges::max(misses) <= 0) {
      if (!best || test.risk() < best->risk()) best = std::move(test);
      if (!is_smooth || std::ranges::min(misses) > -close) break;
    }
    const double margin = close / 5 * std::pow(2.5, round);
    for (const int i : {0, 1}) {
      if (misses[i] > 0 || is_smooth)
        asked[i] = looks->errors[i] * std::exp(std::min(0.05, -misses[i] - margin));
    }
  }
  return best;
}

}  // namespace multistage
