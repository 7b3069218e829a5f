#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/best_looks.hpp>
#include <multistage/design/detail/non_binding.hpp>
#include <multistage/design/detail/optimal.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>

namespace multistage {

Estimate error_ignoring_futility(CandidateEvaluator& evaluator, const TestPolicy& policy) {
  const auto ignoring = std::make_shared<IgnoringFutility>(evaluator.problem(), policy);
  return evaluator(ignoring, Effort::full).performance.hypotheses[0].error;
}

Design design_non_binding(CandidateEvaluator& evaluator, const OptimalOptions& options,
                          const Questions& questions) {
  Design result = design_optimal(evaluator, options, {});
  CandidateEvaluator judge(result.problem);  // It has the worst point, if that was asked for.
  OptimalOptions later = options;
  later.minimize_at_worst = false;
  Problem stricter = result.problem;
  double& level = *stricter.hypotheses[0].error_target;
  const double target = level;

  std::optional<Candidate> best = best_looks_within(judge, options.limits, false);
  Candidate test{result.policy, result.performance};
  constexpr int max_rounds = 4;
  for (int round = 0; !best || (round < max_rounds && test.risk() < best->risk()); ++round) {
    const Estimate error = error_ignoring_futility(judge, *test.policy);
    const double miss = std::log(
        (error.value + (test.performance.method == Method::exact ? 0 : error.error)) / target);
    if (miss <= 0) {
      best = test;
      result.error_ignoring_futility = error;
      break;
    }
    // On counts the test may have used less than its level, and the next must differ from it.
    level = std::min(level, test.performance.hypotheses[0].error.value) *
            std::exp(-miss - 2e-3 * std::pow(3, round));
    try {
      CandidateEvaluator at_level(stricter);
      Design next = design_optimal(at_level, later, {});
      test = {std::move(next.policy), std::move(next.performance)};
    } catch (const InputError&) {
      if (best) break;
      throw InputError(
          "no test within the limits was found that keeps the type I error with 'binding: false'; "
          "loosen the limits, or remove it");
    }
  }
  result.policy = best->policy;
  result.performance = judge.with_answers(*best, questions).performance;
  if (!result.error_ignoring_futility)
    result.error_ignoring_futility = error_ignoring_futility(judge, *result.policy);
  result.implied_penalties.clear();
  if (const double gap = 1 - *result.lower_bound / result.performance.risk.value; gap > wide_gap) {
    result.performance.warnings.push_back(
        fmt::format("this test is only known to be within {:.1f}% of the optimum: its lower bound "
                    "is that of tests whose futility binds",
                    std::ceil(1000 * gap) / 10));
  }
  return result;
}

}  // namespace multistage
