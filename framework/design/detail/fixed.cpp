#include <algorithm>
#include <cmath>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/best_size.hpp>
#include <multistage/design/detail/fixed.hpp>
#include <multistage/design/detail/size_search.hpp>
#include <multistage/design/detail/targets/calibration.hpp>
#include <multistage/design/detail/targets/classical.hpp>
#include <multistage/policy/single_stage.hpp>

namespace multistage {
namespace {

/// A single stage needs about this many times the observations of a sequential test.
constexpr double single_stage_factor = 2;

std::shared_ptr<const TestPolicy> least_risk(CandidateEvaluator& evaluator) {
  const Problem& problem = evaluator.problem();
  const std::vector<double> losses = error_weights(problem);
  const auto make = [&](Count size) {
    return std::make_shared<SingleStage>(
        size, BayesDecision::from_losses(losses, loss_shares(problem)), evaluator.lines());
  };
  const double guess = single_stage_factor * evaluator.typical_observations();
  if (!evaluator.walk() || !evaluator.walk()->lattice()) {
    const auto risk = [&](Count size) { return evaluator(make(size), Effort::rough).risk(); };
    return make(best_size(risk, {guess}, 24));
  }
  // With counts the risk is saw-toothed in the size, so nothing less than a bound will do.
  const auto continuation = [&](Count size, Lanes& left) {
    left[0] = expected_loss(problem, evaluator(make(size), Effort::rough).performance).value;
  };
  Choices choices{.weight = {1}, .risk = {infinity}, .size = {std::llround(guess)}};
  // A long stage is within a thousandth of the best, which saves trying thousands of sizes.
  const double slack = guess < 2e4 ? 1e-9 : 1e-3;
  search_sizes({}, problem.costs, slack, continuation, choices);
  return make(choices.size[0]);
}

/// With no Statistic there are no critical values to place, so the log multipliers set both the
/// losses and the size.
std::shared_ptr<const TestPolicy> calibrated(CandidateEvaluator& evaluator) {
  const Problem& problem = evaluator.problem();
  const double size_per_log_multiplier =
      single_stage_factor * evaluator.typical_observations() / evidence_needed(problem);
  LogMultipliers log_multipliers;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    log_multipliers.push_back(-std::log(*hypothesis.error_target));
  }
  for (const Effort effort : {Effort::rough, Effort::full}) {
    const auto make = [&](const LogMultipliers& losses) {
      const double size =
          std::clamp<double>(size_per_log_multiplier * std::ranges::max(losses), 1, largest_stage);
      return evaluator(std::make_shared<SingleStage>(std::llround(size), BayesDecision{losses},
                                                     evaluator.lines()),
                       effort);
    };
    Calibration calibration(problem, make, log_multipliers);
    if (!calibration.approach(0.04, effort == Effort::rough ? 20 : 5)) calibration.settle(0, 0.02);
    if (!calibration.cheapest()) continue;
    if (effort == Effort::full) return calibration.cheapest()->policy;
    log_multipliers = calibration.cheapest_log_multipliers();
  }
  throw InputError("no single stage was found that meets the error targets; loosen them");
}

}  // namespace

std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const FixedOptions& /*options*/) {
  if (!evaluator.problem().has_error_targets()) return least_risk(evaluator);
  if (!evaluator.walk()) return calibrated(evaluator);
  if (const auto found = ClassicalTests(evaluator).smallest({})) return found->policy;
  throw InputError(
      "no single stage of a size that can be taken meets the error targets; loosen them");
}

}  // namespace multistage
