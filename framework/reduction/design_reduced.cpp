#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/error.hpp>
#include <multistage/design/assess.hpp>
#include <multistage/design/detail/looks/spending.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/fixed_looks.hpp>
#include <multistage/reduction/detail/calibration.hpp>

namespace multistage {
namespace {

/// For the distributions of N, as for other problems.
constexpr Count runs_for_distributions = 40'000;

/// What stands for no limit on the stages.
constexpr Count many_stages = 100;
constexpr Count few_stages = 5;

const ScoreModel& model_of(const Problem& problem) {
  if (!is_reduced(problem))
    throw InputError("the problem has no nuisance parameter; get one from 'reduced'");
  return *score_model(problem);
}

/// The limits within which a test is designed for the real data's sake.
Limits practical_limits(Limits limits, const Problem& problem) {
  const ScoreModel& model = model_of(problem);
  const double drift = model.drift(problem.hypotheses[1].parameters);
  const double typical = 2 * evidence_needed(problem) / (drift * drift);
  // A stage is long enough for its z to be of use, unless the whole test is short.
  const auto useful =
      static_cast<Count>(std::ceil(std::min(model.test().least_size(), typical / 4)));
  limits.min_stage_size =
      std::max(limits.min_stage_size,
               std::min({useful, limits.largest(), limits.first_stage.value_or(largest_stage)}));

  // Each size has a law of its own to be found. Round sizes cost under 0.1% more if the stages are
  // few, and about 1% if they are many.
  const double finest =
      typical / (limits.max_stages.value_or(many_stages) <= few_stages ? 300 : 70);
  const auto divides = [](Count unit, std::optional<Count> limit) {
    return limit.value_or(0) % unit == 0;
  };
  const Count own = limits.multiple_of;
  for (Count power = 1; power * own <= finest; power *= 10) {
    for (const Count unit : {own * power, 2 * own * power, 5 * own * power}) {
      if (unit <= finest && divides(unit, limits.first_stage) &&
          divides(unit, limits.max_stage_size) && divides(unit, limits.max_total))
        limits.multiple_of = unit;
    }
  }
  return limits;
}

/// See CalibrationOptions.
double effort_of(const Problem& problem, bool at_worst, bool binding, Count stages) {
  return (problem.sides == 2 ? 5 : 1) * (at_worst ? 8 : 1) * (binding ? 1 : 4) *
         std::min(stages - 1.0, 8.0);
}

/// Each stage of few counts has a skewed z, so one stage can be cheaper than the best of several,
/// or alone keep the limits.
Design or_single_stage(const std::function<Design()>& make, Problem problem,
                       const OptimalOptions& options, const Questions& questions) {
  if (model_of(problem).test().normality() != StageTest::Normality::nearly ||
      !problem.has_error_targets())
    return make();
  problem.minimize_at = options.minimize_at_worst
                            ? std::vector<WeightedParameters>{{problem.hypotheses[1].parameters}}
                            : options.minimize_at;
  const Limits& limits = options.limits;
  const auto single = [&](double cost) -> std::optional<Design> {
    Design found = design_reduced(problem, FixedOptions{}, questions);
    const Count size = found.performance.first_stage;
    if (size < limits.smallest() || size > limits.largest() || size % limits.multiple_of != 0 ||
        size != limits.first_stage.value_or(size) || found.performance.risk.value >= cost)
      return std::nullopt;
    if (!options.binding) found.error_ignoring_futility = found.performance.hypotheses[0].error;
    return found;
  };
  std::optional<Design> best;
  try {
    best = make();
  } catch (const InputError&) {
    if ((best = single(infinity))) return *best;
    throw;
  }
  return single(best->performance.risk.value).value_or(*best);
}

void check_stage_size(const Problem& problem, Count size, const std::string& what) {
  const ScoreModel& model = model_of(problem);
  const Count block = model.arms().block();
  if (size >= model.least_size() && size % block == 0) return;
  throw InputError(fmt::format(
      "{} is {}, but a stage needs at least {} observations{}; give {}", what, size,
      model.least_size(),
      block > 1 ? fmt::format(", and a multiple of {} to keep the allocation", block) : "",
      std::max(model.least_size(), round_up(size, block))));
}

}  // namespace

Design design_reduced(const Problem& problem, const OptimalOptions& options,
                      const Questions& questions) {
  const ScoreModel& model = model_of(problem);
  OptimalOptions possible = options;
  if (options.limits.first_stage)
    check_stage_size(problem, *options.limits.first_stage, "first_stage");
  possible.limits.multiple_of = std::lcm(options.limits.multiple_of, model.arms().block());
  if (model.arms().nuisance.unknown)
    possible.limits.min_stage_size = std::max(options.limits.min_stage_size, model.least_size());
  if (has_normal_z(model)) {
    return calibrated(
        problem, [&](const Problem& posed, auto) { return design(posed, possible); },
        {.binding = options.binding}, questions);
  }

  OptimalOptions own = possible;
  const Limits& limits = own.limits = practical_limits(possible.limits, problem);
  // Each stage estimates the nuisance parameter afresh, and so loses some information. Left out,
  // that would make a test of many stages take tiny ones.
  const Count stages = limits.max_stages.value_or(many_stages);
  const double lost = stages > few_stages
                          ? std::min<double>(model.test().least_size(), limits.min_stage_size) / 4
                          : 0;
  const auto designer = [&](Problem posed, std::optional<Count> first_stage) {
    OptimalOptions asked = own;
    if (first_stage) asked.limits.first_stage = first_stage;
    posed.costs.stage += posed.costs.observation * lost;
    Design found = design(posed, asked);
    found.problem.costs = problem.costs;
    return found;
  };
  const CalibrationOptions search{
      .binding = options.binding,
      .first_stage_step = limits.first_stage ? 0 : limits.multiple_of,
      .effort = effort_of(problem, options.minimize_at_worst, options.binding, stages)};
  Design result = or_single_stage([&] { return calibrated(problem, designer, search, questions); },
                                  problem, possible, questions);
  // A test that does not know the standard deviation is also one that does.
  possible.binding = true;
  if (model.arms().nuisance.unknown)
    result.lower_bound = result.proven_lower_bound = design(problem, possible).proven_lower_bound;
  return result;
}

Design design_reduced(const Problem& problem, const GroupSequentialOptions& options,
                      const Questions& questions) {
  GroupSequentialOptions own = options;
  own.multiple_of = std::lcm(own.multiple_of, model_of(problem).arms().block());
  const Count least = model_of(problem).least_size();
  const auto has_short_stage = [&](const Design& found) {
    Count before = 0;
    return std::ranges::any_of(
        dynamic_cast<const FixedLooks&>(*found.policy).totals(),
        [&](Count total) { return total - std::exchange(before, total) < least; });
  };
  const auto designer = [&](const Problem& posed, std::optional<Count> /*first_stage*/) {
    Design found = design_group_sequential(posed, own);
    if (!has_short_stage(found)) return found;
    own.multiple_of = round_up(least, own.multiple_of);
    return design_group_sequential(posed, own);
  };
  return calibrated(problem, designer,
                    {.binding = options.binding,
                     .effort = options.efficacy.kind == Boundary::Kind::optimal
                                   ? effort_of(problem, options.minimize_at_worst, true, 2)
                                   : 1},
                    questions);
}

Design design_reduced(const Problem& problem, const FixedOptions& /*options*/,
                      const Questions& questions) {
  // One look with a classical bound spends all the type I error, as the usual single stage does.
  const bool is_classical = std::ranges::all_of(
      problem.hypotheses,
      [](const Hypothesis& hypothesis) { return hypothesis.error_target.value_or(1) < 0.5; });
  const ScoreModel& model = model_of(problem);
  const auto designer = [&](const Problem& posed, std::optional<Count> size) {
    if (!size) {
      Design found = design_group_sequential(
          posed, {.looks = 1,
                  .efficacy = {is_classical ? Boundary::Kind::pocock : Boundary::Kind::optimal},
                  .multiple_of = model.arms().block()});
      if (found.performance.first_stage >= model.least_size()) return found;
      if (!is_classical)
        return design_group_sequential(posed, {.looks = 1, .multiple_of = model.least_size()});
    }
    const double z = asymptotic::upper_normal_quantile(*posed.hypotheses[0].error_target *
                                                       under_target / posed.sides);
    return design_given(posed, {{{size.value_or(model.least_size()), posed.sides == 2 ? -z : z, z}},
                                GivenOptions::Scale::z});
  };
  return calibrated(problem, designer,
                    {.first_stage_step = is_classical ? model.arms().block() : 0,
                     .is_single_stage = true,
                     .effort = 0.1},
                    questions);
}

Design design_reduced(const Problem& problem, const GivenOptions& options,
                      const Questions& questions) {
  if (options.scale != GivenOptions::Scale::z)
    throw InputError("this plan's bounds must be on z; give it 'scale: z'");
  for (std::size_t i = 0; i < options.stages.size(); ++i)
    check_stage_size(problem, options.stages[i].size, fmt::format("stages[{}].size", i));
  return described(design_given(problem, options), questions);
}

Performance assess_reduced(const Problem& problem, const TestPolicy& policy,
                           const Questions& questions) {
  if (!is_reduced(problem)) return assess(problem, policy, questions);
  const ScoreModel& model = model_of(problem);
  const Arms& arms = model.arms();
  const auto has_planned_spread = [&](const Parameters& truth) {
    return arms.arm_at(truth, 0) == arms.arm_at(arms.null, 0);
  };
  if (has_normal_z(model) && std::ranges::all_of(questions.evaluate_at, has_planned_spread))
    return assess(problem, policy, questions);

  for (const Parameters& truth : questions.evaluate_at) {
    if (model.family().is_normal() || has_planned_spread(truth)) continue;
    throw InputError(
        fmt::format("evaluate_at has {}, but with two arms it may change only {} and the control's",
                    describe(model.schema(), truth), model.schema()[arms.compared].name),
        "evaluate_at");
  }
  Performance performance = RealEvaluator(both_sides(problem))(policy, questions);
  if (problem.sides == 2) performance = merge_sides(std::move(performance));
  const OperatingCharacteristics& null = performance.hypotheses[0];
  if (questions.distributions && !(null.observation_distribution && null.stage_distribution)) {
    Problem hypotheses_alone = problem;
    hypotheses_alone.minimize_at.clear();
    const double stages =
        performance.hypotheses[0].stages.value + performance.hypotheses[1].stages.value;
    const auto runs = static_cast<Count>(runs_for_distributions / std::max(1.0, stages / 4));
    const Performance simulated = simulate_reduced(
        hypotheses_alone, policy, {std::max<Count>(runs, 200)}, {.distributions = true});
    for (const int i : {0, 1}) {
      for (const auto law : {&OperatingCharacteristics::observation_distribution,
                             &OperatingCharacteristics::stage_distribution}) {
        if (!(performance.hypotheses[i].*law))
          performance.hypotheses[i].*law = simulated.hypotheses[i].*law;
      }
    }
  }
  return performance;
}

}  // namespace multistage
