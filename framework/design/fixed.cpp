#include <algorithm>
#include <cmath>

#include <multistage/core/error.hpp>
#include <multistage/design/best_size.hpp>
#include <multistage/design/fixed.hpp>
#include <multistage/design/size_search.hpp>
#include <multistage/design/targets/calibration.hpp>
#include <multistage/design/targets/classical.hpp>
#include <multistage/policy/single_stage.hpp>

namespace multistage {
namespace {

/// A single stage needs about this many times the observations of a sequential test.
constexpr double single_stage_factor = 2;

std::shared_ptr<const TestPolicy> least_risk(Judge& judge) {
  const Problem& problem = judge.problem();
  const std::vector<double> losses = error_weights(problem);
  const auto make = [&](Count size) {
    return std::make_shared<SingleStage>(size, BayesDecision::from_losses(losses), judge.lines());
  };
  const double guess = single_stage_factor * judge.typical_observations();
  if (!judge.walk() || !judge.walk()->comb()) {
    const auto risk = [&](Count size) { return judge(make(size), Effort::rough).risk(); };
    return make(best_size(risk, {guess}, 24));
  }
  // With counts the risk is saw-toothed in the size, so nothing less than a bound will do.
  const auto outlook = [&](Count size, Lanes& left) {
    const Performance performance = judge(make(size), Effort::rough).performance;
    left[0] = 0;
    for (std::size_t i = 0; i < losses.size(); ++i) {
      left[0] += losses[i] * performance.hypotheses[i].error.value;
    }
  };
  Choices choices{.weight = {1}, .risk = {infinity}, .size = {std::llround(guess)}};
  search_sizes({}, problem.costs, guess < 2e4 ? 1e-9 : 1e-3, outlook, choices);
  return make(choices.size[0]);
}

/// With no Statistic there are no cuts to place, so the knobs set both the losses and the size.
std::shared_ptr<const TestPolicy> calibrated(Judge& judge) {
  const Problem& problem = judge.problem();
  const double per_knob =
      single_stage_factor * judge.typical_observations() / evidence_needed(problem);
  Knobs knobs;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    knobs.push_back(-std::log(*hypothesis.error_target));
  }
  for (const Effort effort : {Effort::rough, Effort::full}) {
    const auto make = [&](const Knobs& losses) {
      const double size = std::clamp<double>(per_knob * std::ranges::max(losses), 1, largest_stage);
      return judge(
          std::make_shared<SingleStage>(std::llround(size), BayesDecision{losses}, judge.lines()),
          effort);
    };
    Calibration calibration(problem, make, knobs);
    if (!calibration.approach(0.04, effort == Effort::rough ? 20 : 5)) calibration.settle(0, 0.02);
    if (!calibration.cheapest()) continue;
    if (effort == Effort::full) return calibration.cheapest()->policy;
    knobs = calibration.cheapest_knobs();
  }
  throw InputError("no single stage was found that meets the error targets; loosen them");
}

}  // namespace

std::shared_ptr<const TestPolicy> design_policy(Judge& judge, const FixedOptions& /*options*/) {
  if (!judge.problem().has_error_targets()) return least_risk(judge);
  if (!judge.walk()) return calibrated(judge);
  if (const auto found = ClassicalTests(judge).smallest({})) return found->policy;
  throw InputError(
      "no single stage of a size that can be taken meets the error targets; loosen them");
}

}  // namespace multistage
