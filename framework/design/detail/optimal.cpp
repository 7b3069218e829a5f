#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/best_looks.hpp>
#include <multistage/design/detail/optimal.hpp>
#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/search.hpp>
#include <multistage/design/detail/worst_case.hpp>
#include <multistage/model/detail/goal.hpp>

namespace multistage {
namespace {

/// For one solution: about a fifth of a second, or ten seconds if the user has set a tolerance.
constexpr double usual_work = 2e9;
constexpr double patient_work = 6e10;

/// Each is a little under a round figure that the manual promises, or is that figure on a lattice,
/// where evaluation adds no error. Long tests, whose work grows fastest, get the loosest.
constexpr double tolerance_on_lattice = 1e-5;
constexpr double tolerance_on_grid = 8e-5;
constexpr double tolerance_if_long = 9e-4;
/// Under error targets the search itself leaves a gap of about this much.
constexpr double least_tolerance_for_targets = 5e-5;
/// A bound is lowered by this share, for the rounding in the sums that gave it.
constexpr double rounding_allowance = 1e-12;

double default_tolerance(const CandidateEvaluator& evaluator) {
  constexpr double long_on_lattice = 4e3;
  const double long_test = evaluator.problem().goal == Goal::cross ? 4e3 : 2e4;
  const double observations = evaluator.typical_observations();
  if (observations > long_test) return tolerance_if_long;
  return evaluator.walk()->lattice() && observations <= long_on_lattice ? tolerance_on_lattice
                                                                        : tolerance_on_grid;
}

Design with_bounds(const Problem& problem, Candidate test, Bounds bounds) {
  // An estimate is of use only if it is above the proof, and can be right only if it is below the
  // test.
  if (bounds.estimated <= bounds.proven || bounds.estimated > test.risk()) bounds.estimated.reset();
  const auto less_rounding = [](double bound) {
    return std::max(0.0, bound * (1 - rounding_allowance));
  };
  return {.problem = problem,
          .policy = std::move(test.policy),
          .performance = std::move(test.performance),
          .lower_bound = less_rounding(bounds.closest()),
          .lower_bound_proven = !bounds.estimated,
          .proven_lower_bound = less_rounding(bounds.proven)};
}

/// The Bayes test, on ever finer grids until it is within the tolerance of its bound.
Design design_for_penalties(CandidateEvaluator& evaluator, const Limits& limits,
                            const Accuracy& accuracy, const Questions& questions) {
  const auto solver = make_solver(evaluator, limits);
  const std::vector<double> losses = error_weights(evaluator.problem());
  const SizeRange first = first_sizes(limits);
  const auto test_of = [&](const Solution& solution) {
    return std::make_shared<TablePolicy>(solution.start(first).size, solution.table);
  };
  std::optional<Candidate> best;
  Bounds bounds;
  Accuracy aim{std::min(accuracy.tolerance, coarse_tolerance) / 2, accuracy.work};
  constexpr int max_rounds = 4;
  for (int round = 0; round < max_rounds; ++round) {
    Solution solution = solver->solve(losses, {aim.tolerance, aim.work / 2});
    Candidate test = evaluator(test_of(solution), Effort::full, questions);
    if (!best || test.risk() < best->risk()) best = std::move(test);
    if (!solution.has_bounds) solution = solver->bound(losses, aim);
    const Start start = solution.start(first);
    const Estimate& risk = best->performance.risk;
    // An estimate above the risk of a test that exists is wrong, and only a finer grid can mend it.
    const bool refuted = start.estimated_bound > risk.value;
    bounds = {std::max(bounds.proven, start.lower_bound),
              refuted ? std::nullopt : start.estimated_bound};
    const double gap = 1 - bounds.closest() / risk.value;
    if (gap <= std::max(accuracy.tolerance, 3 * risk.error / risk.value) ||
        !(solution.can_refine || refuted))
      break;
    // The gap falls about as the tolerance does, so aim somewhat inside it, in bounded steps.
    aim.tolerance *= refuted ? 0.25 : std::clamp(0.6 * accuracy.tolerance / gap, 1.0 / 32, 0.5);
    if (refuted) aim.work *= 2;
  }
  if (bounds.closest() < (1 - close_proof) * best->risk() && has_likelihoods(evaluator.problem())) {
    // `bound_from_tests` needs a grid that loses at least three times as much.
    constexpr double tolerance_factor = 8;
    constexpr double work_divisor = 24;
    const auto coarse = test_of(
        solver->solve(losses, {std::max(coarse_tolerance, tolerance_factor * accuracy.tolerance),
                               accuracy.work / work_divisor}));
    const double change =
        evaluator(coarse, Effort::brief).risk() - evaluator(best->policy, Effort::brief).risk();
    bounds.estimated =
        bound_from_tests(best->risk(), best->risk() + change) - best->performance.risk.error;
  }
  return with_bounds(evaluator.problem(), std::move(*best), bounds);
}

Design design_for_targets(CandidateEvaluator& evaluator, const Limits& limits,
                          const Accuracy& accuracy, const Questions& questions) {
  const Problem& problem = evaluator.problem();
  TargetedTest found = meet_targets(evaluator, *make_solver(evaluator, limits), limits, accuracy);
  // Targets that are just the errors of some double sampling plan are met by little else.
  constexpr double room_to_gain = 1e-3;
  if (limits.max_stages == 2 && problem.goal == Goal::decide && problem.hypotheses.size() == 2 &&
      found.best.performance.method == Method::exact &&
      found.bounds.closest() < (1 - room_to_gain) * found.best.risk() &&
      found.best.performance.first_stage < 1000) {
    if (auto looks = best_looks_within(evaluator, limits, true);
        looks && looks->risk() < found.best.risk())
      found.best = std::move(*looks);
  }
  found.best = evaluator.with_answers(found.best, questions);
  Design result = with_bounds(problem, std::move(found.best), found.bounds);
  result.implied_penalties = Targets(problem).per_hypothesis(found.multipliers);
  for (std::size_t i = 0; problem.goal == Goal::decide && i < problem.hypotheses.size(); ++i)
    result.implied_penalties[i] /= problem.hypotheses[i].prior;
  return result;
}

Design design_within(CandidateEvaluator& evaluator, const Limits& limits, const Accuracy& accuracy,
                     const Questions& questions) {
  return evaluator.problem().has_error_targets()
             ? design_for_targets(evaluator, limits, accuracy, questions)
             : design_for_penalties(evaluator, limits, accuracy, questions);
}

/// The bound is that for the least favourable distributions, and the risk is at the test's own
/// worst. With small counts the finished test can peak elsewhere than the coarse ones, and is
/// designed again.
Design design_for_worst(const Problem& problem, const Limits& limits, const Accuracy& accuracy,
                        const Questions& questions) {
  LeastFavourable points(problem, limits, accuracy);
  std::optional<Candidate> best;
  Design result;
  Bounds bounds;
  constexpr int max_rounds = 4;
  constexpr double close = 1e-3;
  for (int round = 0; round < max_rounds; ++round) {
    CandidateEvaluator evaluator(points.problem());
    Design found =
        design_within(evaluator, limits, {accuracy.tolerance, accuracy.work / (round + 1)}, {});
    bounds.proven = std::max(bounds.proven, *found.proven_lower_bound);
    if (!found.lower_bound_proven) bounds.estimated = std::max(bounds.estimated, found.lower_bound);
    const auto [at, excess] = points.learn_from(evaluator, found.policy);
    found.problem.minimize_at = {{at}};
    Candidate test = CandidateEvaluator(found.problem)(found.policy, Effort::full, questions);
    if (!best || test.risk() < best->risk())
      std::tie(best, result) = std::pair(std::move(test), std::move(found));
    const bool is_quick = evaluator.walk()->lattice() && evaluator.work() < accuracy.work / 20;
    if (excess < (is_quick ? close : close_proof * (1 + 2 * round))) break;
  }
  Design worst = with_bounds(result.problem, std::move(*best), bounds);
  worst.implied_penalties = std::move(result.implied_penalties);
  return worst;
}

/// Nothing if the gap is narrow, and within any tolerance that the user has set.
std::optional<std::string> warning_of_gap(const Design& found, bool has_atoms,
                                          std::optional<double> tolerance) {
  const Estimate& risk = found.performance.risk;
  const double gap = 1 - *found.lower_bound / (risk.value + risk.error);
  const bool has_targets = found.problem.has_error_targets();
  const bool missed = tolerance && !has_targets && gap > *tolerance + 4 * risk.error / risk.value;
  if (gap < -1e-9) {
    return fmt::format(
        "the lower bound is {:.2g}% above this test, so one of the two is less accurate than it "
        "claims; a check of the family may tell why",
        -100 * gap);
  }
  if (gap <= wide_gap && !missed) return std::nullopt;
  const double digit = std::pow(10, std::floor(std::log10(gap)) - 1);
  const char* reason = "the problem is too large to solve more finely";
  if (has_targets && has_atoms) {
    reason =
        "with such data the errors jump past their targets, and the search for tests in between "
        "can miss some";
  } else if (has_targets) {
    reason = "no closer test, or higher bound, was found in the work allowed";
  }
  return fmt::format("this test is only {} to be within {:.2g}% of the optimum: {}",
                     found.lower_bound_proven ? "proven" : "estimated",
                     100 * std::ceil(gap / digit) * digit, reason);
}

}  // namespace

Design design_optimal(CandidateEvaluator& evaluator, const OptimalOptions& options,
                      const Questions& questions) {
  Accuracy accuracy{options.tolerance.value_or(default_tolerance(evaluator)),
                    options.tolerance ? patient_work : usual_work};
  const bool has_targets = evaluator.problem().has_error_targets();
  if (has_targets && !options.tolerance)
    accuracy.tolerance = std::max(accuracy.tolerance, least_tolerance_for_targets);
  Design result = options.minimize_at_worst
                      ? design_for_worst(evaluator.problem(), options.limits, accuracy, questions)
                      : design_within(evaluator, options.limits, accuracy, questions);
  if (auto warning = warning_of_gap(result, !evaluator.is_smooth(), options.tolerance))
    result.performance.warnings.push_back(std::move(*warning));
  return result;
}

}  // namespace multistage
