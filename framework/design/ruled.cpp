#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/core/error.hpp>
#include <multistage/design/best_size.hpp>
#include <multistage/design/ruled.hpp>
#include <multistage/design/targets/calibration.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/constant_stages.hpp>

namespace multistage {
namespace {

using Builder = std::function<std::shared_ptr<const TestPolicy>(const StoppingRule&)>;

/// The rule needs a lead above zero.
constexpr double least_threshold = 1e-6;

/// Wald's thresholds, which meet the targets with room to spare.
Knobs safe_thresholds(const Problem& problem) {
  Knobs thresholds;
  const Targets targets(problem);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    thresholds.push_back(std::log((problem.hypotheses.size() - 1) / targets[i]));
  }
  return thresholds;
}

/// Starts from `thresholds`, and leaves there the ones that it found.
std::optional<Candidate> calibrate(Judge& judge, const Builder& build, Effort effort,
                                   Knobs& thresholds) {
  const auto make = [&](const Knobs& knobs) {
    const Goal goal = judge.problem().goal;
    // A power-one test has one threshold, which its rule holds for both hypotheses.
    return judge(build({goal, goal == Goal::power_one ? Knobs(2, knobs[0]) : knobs}), effort);
  };
  Calibration calibration(judge.problem(), make, thresholds, least_threshold);
  const bool simulated =
      judge.problem().hypotheses.size() > 2 && !(judge.walk() && judge.walk()->comb());
  const bool brief = effort == Effort::rough || simulated;
  const double closeness = simulated ? 0.04 : brief || !judge.is_smooth() ? 1e-2 : 2e-3;
  if (!calibration.approach(closeness, simulated && effort == Effort::full ? 3 : 8)) {
    calibration.settle(judge.is_smooth() || brief ? 0 : 0.16, closeness);
  }
  if (calibration.cheapest()) thresholds = calibration.cheapest_knobs();
  return calibration.cheapest();
}

std::shared_ptr<const TestPolicy> meet_targets(Judge& judge, const Builder& build,
                                               Knobs thresholds) {
  auto found = calibrate(judge, build, Effort::full, thresholds);
  if (!found) {
    throw InputError(
        "no thresholds were found with which this policy meets the error targets; loosen them, or "
        "use 'optimal'");
  }
  return found->policy;
}

std::shared_ptr<const TestPolicy> with_rule(Judge& judge, const Builder& build) {
  const Problem& problem = judge.problem();
  if (!problem.has_error_targets()) return build(StoppingRule::from_costs(problem));
  Knobs thresholds = safe_thresholds(problem);
  calibrate(judge, build, Effort::rough, thresholds);
  return meet_targets(judge, build, thresholds);
}

Builder constant_stages(Count size) {
  return [size](const StoppingRule& rule) { return std::make_shared<ConstantStages>(size, rule); };
}

}  // namespace

std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const BartroffOptions& options) {
  return with_rule(judge, [&](const StoppingRule& rule) {
    return make_bartroff(judge.problem(), rule, options);
  });
}

std::shared_ptr<const TestPolicy> design_policy(Judge& judge,
                                                const ClosedFormOptions& /*options*/) {
  return with_rule(
      judge, [&](const StoppingRule& rule) { return make_closed_form(judge.problem(), rule); });
}

std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const ConstantOptions& options) {
  const Problem& problem = judge.problem();
  if (options.size || problem.costs.stage == 0) {
    return with_rule(judge, constant_stages(options.size.value_or(1)));
  }
  // This size balances the cost of stages against that of overshooting by half of one.
  const double observations = judge.typical_observations();
  const double guess = std::min(
      observations, std::sqrt(2 * observations * problem.costs.stage / problem.costs.observation));
  const bool jagged = judge.walk() && !judge.is_smooth();
  // The time to a threshold has this relative spread.
  const double spread = std::sqrt(2 / (observations * judge.pace(0)));
  const Valley valley{guess, observations * (1 + 3 * spread), std::clamp(0.7 * spread, 0.04, 0.3),
                      jagged};
  if (!problem.has_error_targets()) {
    const StoppingRule rule = StoppingRule::from_costs(problem);
    const auto risk = [&](Count size) {
      return judge(constant_stages(size)(rule), Effort::rough).risk();
    };
    const bool quick = judge.walk() && judge.walk()->comb() && observations <= 5000;
    const int trials = quick ? 200 : 24;
    return constant_stages(best_size(risk, valley, trials))(rule);
  }
  std::map<Count, Knobs> thresholds;
  const auto cost = [&](Count size) {
    const auto above = thresholds.lower_bound(size);
    Knobs knobs = thresholds.empty()          ? safe_thresholds(problem)
                  : above != thresholds.end() ? above->second
                                              : thresholds.rbegin()->second;
    const auto found = calibrate(judge, constant_stages(size), Effort::rough, knobs);
    thresholds[size] = knobs;
    return found ? found->risk() : infinity;
  };
  const Count size =
      best_size(cost, {.guess = guess, .jagged = jagged},
                jagged && observations * (problem.hypotheses.size() - 1) <= 300 ? 30 : 6);
  return meet_targets(judge, constant_stages(size), thresholds[size]);
}

}  // namespace multistage
