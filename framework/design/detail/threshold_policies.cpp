#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/best_size.hpp>
#include <multistage/design/detail/targets/calibration.hpp>
#include <multistage/design/detail/threshold_policies.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/constant_stages.hpp>

namespace multistage {
namespace {

/// The rule needs a lead above zero.
constexpr double least_threshold = 1e-6;

// The share by which a calibrated error may stay below its target: about as closely as it is known,
// or as it can be moved where it jumps.
constexpr double closeness_if_simulated = 0.04;
constexpr double closeness_if_rough = 1e-2;
constexpr double closeness_if_smooth = 2e-3;
/// Where errors jump, thresholds are lowered one at a time, by steps that halve from this.
constexpr double first_stride = 0.16;

/// Wald's thresholds, which meet the targets with room to spare.
LogMultipliers safe_thresholds(const Problem& problem) {
  LogMultipliers thresholds;
  const Targets targets(problem);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    thresholds.push_back(std::log((problem.hypotheses.size() - 1) / targets[i]));
  }
  return thresholds;
}

/// Starts from `thresholds`, and leaves there the ones that it found.
std::optional<Candidate> calibrate(CandidateEvaluator& evaluator,
                                   const ThresholdPolicyBuilder& build, Effort effort,
                                   LogMultipliers& thresholds) {
  const auto make = [&](const LogMultipliers& log_multipliers) {
    const Goal goal = evaluator.problem().goal;
    // A power-one test has one threshold, which its rule holds for both hypotheses.
    return evaluator(build({goal, goal == Goal::power_one ? LogMultipliers(2, log_multipliers[0])
                                                          : log_multipliers}),
                     effort);
  };
  Calibration calibration(evaluator.problem(), make, thresholds, least_threshold);
  const bool simulated = evaluator.problem().hypotheses.size() > 2 &&
                         !(evaluator.walk() && evaluator.walk()->lattice());
  const bool brief = effort == Effort::rough || simulated;
  const double closeness = simulated                         ? closeness_if_simulated
                           : brief || !evaluator.is_smooth() ? closeness_if_rough
                                                             : closeness_if_smooth;
  if (!calibration.approach(closeness, simulated && effort == Effort::full ? 3 : 8)) {
    calibration.settle(evaluator.is_smooth() || brief ? 0 : first_stride, closeness);
  }
  if (calibration.cheapest()) thresholds = calibration.cheapest_log_multipliers();
  return calibration.cheapest();
}

std::shared_ptr<const TestPolicy> meet_targets(CandidateEvaluator& evaluator,
                                               const ThresholdPolicyBuilder& build,
                                               LogMultipliers thresholds) {
  auto found = calibrate(evaluator, build, Effort::full, thresholds);
  if (!found) {
    throw InputError(
        "no thresholds were found with which this policy meets the error targets; loosen them, or "
        "use 'optimal'");
  }
  return found->policy;
}

std::shared_ptr<const TestPolicy> with_rule(CandidateEvaluator& evaluator,
                                            const ThresholdPolicyBuilder& build) {
  const Problem& problem = evaluator.problem();
  if (!problem.has_error_targets()) return build(StoppingRule::from_costs(problem));
  LogMultipliers thresholds = safe_thresholds(problem);
  calibrate(evaluator, build, Effort::rough, thresholds);
  return meet_targets(evaluator, build, thresholds);
}

ThresholdPolicyBuilder constant_stages(Count size) {
  return [size](const StoppingRule& rule) { return std::make_shared<ConstantStages>(size, rule); };
}

}  // namespace

Design design_with_thresholds(const Problem& problem, const ThresholdPolicyBuilder& build,
                              const Questions& questions) {
  CandidateEvaluator evaluator(problem);
  Candidate result = evaluator(with_rule(evaluator, build), Effort::full, questions);
  return {problem, std::move(result.policy), std::move(result.performance)};
}

std::optional<std::string> objection_to_thresholds(const Problem& problem) {
  try {
    if (!problem.has_error_targets()) StoppingRule::from_costs(problem);
  } catch (const InputError& error) {
    return error.what();
  }
  return std::nullopt;
}

std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const BartroffOptions& options) {
  return with_rule(evaluator, [&](const StoppingRule& rule) {
    return make_bartroff(evaluator.problem(), rule, options);
  });
}

std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const ClosedFormOptions& /*options*/) {
  return with_rule(evaluator, [&](const StoppingRule& rule) {
    return make_closed_form(evaluator.problem(), rule);
  });
}

std::shared_ptr<const TestPolicy> design_policy(CandidateEvaluator& evaluator,
                                                const ConstantOptions& options) {
  const Problem& problem = evaluator.problem();
  if (options.size || problem.costs.stage == 0) {
    return with_rule(evaluator, constant_stages(options.size.value_or(1)));
  }
  // This size balances the cost of stages against that of overshooting by half of one.
  const double observations = evaluator.typical_observations();
  const double guess = std::min(
      observations, std::sqrt(2 * observations * problem.costs.stage / problem.costs.observation));
  const bool jagged = evaluator.walk() && !evaluator.is_smooth();
  // The time to a threshold has this relative spread.
  const double spread = std::sqrt(2 / (observations * evaluator.information(0)));
  const RiskShape shape{guess, observations * (1 + 3 * spread), std::clamp(0.7 * spread, 0.04, 0.3),
                        jagged};
  if (!problem.has_error_targets()) {
    const StoppingRule rule = StoppingRule::from_costs(problem);
    const auto risk = [&](Count size) {
      return evaluator(constant_stages(size)(rule), Effort::rough).risk();
    };
    // Exact evaluation of a short test takes microseconds, so many more sizes can be tried.
    const bool quick = evaluator.walk() && evaluator.walk()->lattice() && observations <= 5000;
    const int trials = quick ? 200 : 24;
    return constant_stages(best_size(risk, shape, trials))(rule);
  }
  std::map<Count, LogMultipliers> thresholds;
  const auto cost = [&](Count size) {
    const auto above = thresholds.lower_bound(size);
    LogMultipliers log_multipliers = thresholds.empty()          ? safe_thresholds(problem)
                                     : above != thresholds.end() ? above->second
                                                                 : thresholds.rbegin()->second;
    const auto found = calibrate(evaluator, constant_stages(size), Effort::rough, log_multipliers);
    thresholds[size] = log_multipliers;
    return found ? found->risk() : infinity;
  };
  const Count size =
      best_size(cost, {.guess = guess, .jagged = jagged},
                jagged && observations * (problem.hypotheses.size() - 1) <= 300 ? 30 : 6);
  return meet_targets(evaluator, constant_stages(size), thresholds[size]);
}

}  // namespace multistage
