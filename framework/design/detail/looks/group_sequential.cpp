#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/best_looks.hpp>
#include <multistage/design/detail/looks/classical_looks.hpp>
#include <multistage/design/detail/non_binding.hpp>
#include <multistage/design/detail/objections.hpp>
#include <multistage/design/detail/targets/classical.hpp>
#include <multistage/design/detail/two_sided.hpp>
#include <multistage/design/detail/worst_case.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {
namespace {

void require_option(bool holds, const char* key, const std::string& fault) {
  if (!holds) throw InputError(fmt::format("{} {}", key, fault), key);
}

void check_boundary(const Boundary& boundary, const char* key) {
  const double value = boundary.parameter;
  require_option(boundary.kind != Boundary::Kind::hwang_shih_decani || std::abs(value) <= 40, key,
                 fmt::format("has gamma {}, but that must be from -40 to 40", value));
  require_option(boundary.kind != Boundary::Kind::power_spending || (value > 0 && value <= 50), key,
                 fmt::format("has rho {}, but that must be above 0 and at most 50", value));
}

void check_looks(const GroupSequentialOptions& options) {
  const Count looks = options.look_count();
  require_option(looks >= 1 && looks <= max_looks, "looks",
                 fmt::format("is {}, but must be from 1 to {}", looks, max_looks));
  constexpr double least_step = 0.999e-3;
  double before = 0;
  for (const double share : options.shares) {
    require_option(share - before >= least_step && share <= 1, "looks",
                   fmt::format("has {}{}, but must be shares of the greatest size that rise "
                               "by 0.001 or more, as in [0.4, 0.7, 1]",
                               share, before > 0 ? fmt::format(" after {}", before) : ""));
    before = share;
  }
  require_option(options.shares.empty() || before == 1, "looks",
                 fmt::format("ends with {}, but the last share must be 1; add it", before));
  Limits{.multiple_of = options.multiple_of, .max_total = options.max_total}.validate();
  require_option(options.max_total.value_or(largest_stage) / options.multiple_of >= looks,
                 options.max_total ? "max_total" : "multiple_of",
                 fmt::format("leaves no room for {} looks of {} or more; take fewer looks", looks,
                             options.multiple_of));
  check_boundary(options.efficacy, "efficacy");
  check_boundary(options.futility_bounds(), "futility");
}

std::optional<std::string> objection_to_bounds(const GroupSequentialOptions& options,
                                               const Problem& problem) {
  const Boundary futility = options.futility_bounds();
  const bool has_futility = futility.kind != Boundary::Kind::none;
  if (options.efficacy.kind == Boundary::Kind::none)
    return "a test must be able to reject the null; give 'efficacy' a bound";
  if (options.efficacy.kind == Boundary::Kind::optimal) {
    if (!has_futility || futility.kind == Boundary::Kind::optimal) return std::nullopt;
    return "optimal efficacy bounds go with the futility 'optimal' or 'none'; use one of those, or "
           "give 'efficacy' a spending function too";
  }
  if (has_futility && !futility.is_spending())
    return "these efficacy bounds go with the futility 'none' or a spending function, such as "
           "'pocock-spending'; use one of those, or optimal bounds for both";
  if (has_futility && problem.sides == 2)
    return "two-sided classical bounds have no futility; remove it, or use optimal bounds for both";
  if (!problem.has_error_targets())
    return "classical bounds spend a type I error; give each hypothesis an 'error', give this "
           "policy 'errors_of', or use optimal bounds";
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    if (*hypothesis.error_target >= 0.5)
      return "classical bounds need errors under 0.5; lower them, or use optimal bounds";
  }
  return std::nullopt;
}

Candidate looks_for(CandidateEvaluator& evaluator, const GroupSequentialOptions& options) {
  if (options.efficacy.kind != Boundary::Kind::optimal) return classical_looks(evaluator, options);
  if (auto test = best_looks(evaluator, options)) return std::move(*test);
  const auto single =
      ClassicalTests(evaluator).smallest({options.multiple_of, largest_stage, options.multiple_of});
  throw InputError(fmt::format(
      "no test of these looks was found that meets the error targets{}; loosen the targets{}",
      options.max_total && single
          ? fmt::format(" within max_total {}, where a single stage needs {}", *options.max_total,
                        single->performance.first_stage)
          : "",
      options.max_total ? ", or raise max_total" : ""));
}

/// The test for the least favourable distributions, and the point at which it costs most.
std::pair<Candidate, Parameters> looks_for_worst(const Problem& problem,
                                                 const GroupSequentialOptions& options) {
  constexpr Accuracy for_points{.tolerance = coarse_tolerance, .work = 1e9};
  LeastFavourable points(problem,
                         {.max_stages = options.look_count(),
                          .multiple_of = options.multiple_of,
                          .max_total = options.max_total},
                         for_points);
  CandidateEvaluator evaluator(points.problem());
  Candidate test = looks_for(evaluator, options);
  Parameters worst = points.learn_from(evaluator, test.policy).at;
  return {std::move(test), std::move(worst)};
}

}  // namespace

std::optional<std::string> objection_to(const GroupSequentialOptions& options,
                                        const Problem& problem) {
  check_looks(options);
  validate(OptimalOptions{.minimize_at = options.minimize_at}, problem);
  if (problem.goal != Goal::decide || problem.hypotheses.size() != 2)
    return "fixed looks are for two hypotheses and the goal 'decide'; use 'optimal' or 'constant'";
  if (auto why_not = objection_to_designing(problem)) return why_not;
  if (auto why_not = objection_to_bounds(options, problem)) return why_not;
  if (auto why_not = options.binding ? std::nullopt : objection_to_non_binding(problem))
    return why_not;
  return objection_to_minimizing(both_sides(problem), options.minimize_at,
                                 options.minimize_at_worst);
}

Design design_group_sequential(const Problem& problem, const GroupSequentialOptions& options,
                               const Questions& questions) {
  validate(problem);
  if (const auto why_not = objection_to(options, problem)) throw InputError(*why_not);
  return design_on_both_sides(problem, [&](Problem posed) {
    if (!options.minimize_at.empty()) posed.minimize_at = options.minimize_at;
    std::optional<Candidate> test;
    if (options.minimize_at_worst) {
      auto [found, worst] = looks_for_worst(posed, options);
      test = std::move(found);
      posed.minimize_at = {{std::move(worst)}};
    }
    CandidateEvaluator evaluator(posed);
    if (!test) test = looks_for(evaluator, options);
    test = options.minimize_at_worst ? evaluator(test->policy, Effort::full, questions)
                                     : evaluator.with_answers(*test, questions);
    Design result{posed, test->policy, test->performance};
    if (!options.binding)
      result.error_ignoring_futility = error_ignoring_futility(evaluator, *test->policy);
    return result;
  });
}

}  // namespace multistage
