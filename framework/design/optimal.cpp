#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/optimal.hpp>
#include <multistage/design/solver.hpp>
#include <multistage/design/targets/search.hpp>
#include <multistage/evaluate/truths.hpp>

namespace multistage {
namespace {

double default_tolerance(const Judge& judge) {
  const double observations = judge.typical_observations();
  if (observations > (judge.problem().goal == Goal::cross ? 4e3 : 2e4)) return 9e-4;
  return judge.walk()->comb() && observations <= 4e3 ? 1e-5 : 8e-5;
}

std::unique_ptr<Solver> make_solver(const Judge& judge, const Limits& limits) {
  const bool position_suffices = Truths(judge.problem(), {}).size() <= 2 && !limits.max_total;
  return position_suffices ? make_chain_solver(judge, limits) : make_row_solver(judge, limits);
}

/// The bound less its rounding. One that is only an estimate cannot be above a test that exists.
double reported_bound(double bound, bool proven, const Performance& performance) {
  if (!proven) bound = std::min(bound, performance.risk.value - performance.risk.error);
  return std::max(0.0, bound * (1 - 1e-12));
}

}  // namespace

Design design_optimal(Judge& judge, const OptimalOptions& options, const Questions& questions) {
  const Problem& problem = judge.problem();
  const double tolerance = options.tolerance.value_or(default_tolerance(judge));
  if (!(tolerance >= 1e-9 && tolerance <= 0.1)) {
    throw InputError(fmt::format("tolerance is {}, but must be from 1e-9 to 0.1", tolerance),
                     "tolerance");
  }
  const auto solver = make_solver(judge, options.limits);
  if (problem.has_error_targets()) {
    const TargetedTest found = meet_targets(judge, *solver, options.limits,
                                            options.tolerance.value_or(std::max(tolerance, 5e-5)));
    Candidate result = judge(found.policy, Effort::full, questions);
    const double bound = reported_bound(found.lower_bound, found.proven, result.performance);
    return {problem, std::move(result.policy), std::move(result.performance), bound,
            found.penalties};
  }

  std::optional<Candidate> best;
  double bound = 0;
  double aim = std::min(0.5 * tolerance, coarse_tolerance / 2);
  for (int round = 0; round < 4; ++round) {
    const Solution solution = solver->solve(error_weights(problem), aim);
    Candidate candidate = judge(std::make_shared<TablePolicy>(solution.first_stage, solution.table),
                                Effort::full, questions);
    if (!best || candidate.risk() < best->risk()) best = std::move(candidate);
    bound = reported_bound(
        solution.proven ? std::max(bound, solution.lower_bound) : solution.lower_bound,
        solution.proven, best->performance);
    const Estimate& risk = best->performance.risk;
    const double gap = 1 - bound / risk.value;
    if (gap <= std::max(tolerance, 3 * risk.error / risk.value)) break;
    if (!solution.can_refine) {
      if (options.tolerance || gap > 1e-3) {
        best->performance.warnings.push_back(
            fmt::format("the problem is too large to solve more finely, so this test is only known "
                        "to be within {:.2g}% of the optimum",
                        100 * gap));
      }
      break;
    }
    aim *= std::clamp(0.6 * tolerance / gap, 1.0 / 32, 0.5);
  }
  return {problem, std::move(best->policy), std::move(best->performance), bound};
}

}  // namespace multistage
