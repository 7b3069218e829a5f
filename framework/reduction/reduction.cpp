#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/inference/detail/parameter_line.hpp>
#include <multistage/reduction/detail/score_model.hpp>

namespace multistage {
namespace {

/// The most that a block may have of either arm.
constexpr Count max_in_block = 100;

void set_block(Arms& arms) {
  const double allocation = arms.nuisance.allocation;
  const auto refuse = [&](const std::string& rule) {
    throw InputError(fmt::format("allocation is {}, but {}", allocation, rule), "allocation");
  };
  if (!(allocation >= 1.0 / max_in_block && allocation <= max_in_block))
    refuse(fmt::format("must be from 1/{0} to {0}", max_in_block));
  if (arms.is_time_to_event()) return;
  if (!arms.has_control()) {
    if (allocation != 1) refuse("there is one arm; add a 'control', or remove it");
    return;
  }
  for (Count controls = 1; controls <= max_in_block; ++controls) {
    const double treated = allocation * controls;
    if (std::abs(treated - std::round(treated)) > 1e-6 || treated > max_in_block) continue;
    arms.treated_in_block = std::llround(treated);
    arms.controls_in_block = controls;
    return;
  }
  refuse(fmt::format("must be a ratio of whole numbers up to {}, such as 2, 1.5 or 1/3",
                     max_in_block));
}

void set_control(Arms& arms) {
  const Schema& schema = arms.family->schema();
  const Parameters& control = *arms.nuisance.control;
  check_parameters(schema, control, "control");
  for (std::size_t i = 0; i < schema.size(); ++i) {
    if (i == arms.compared || control[i] == arms.null[i]) continue;
    throw InputError(
        fmt::format("control.{0} is {1}, but the arms must share the hypotheses' {0}, {2}; "
                    "give the control only its {3}",
                    schema[i].name, control[i], arms.null[i], schema[arms.compared].name),
        "control." + schema[i].name);
  }
  arms.null.push_back(control[arms.compared]);
  arms.alternative.push_back(control[arms.compared]);
  if (arms.effect == Effect::ratio &&
      std::min({arms.null[arms.compared], arms.alternative[arms.compared], arms.null.back()}) <=
          0) {
    throw InputError(
        fmt::format("the effect is a ratio, so {} must be above 0 in each hypothesis and "
                    "in the control; use 'effect: difference'",
                    schema[arms.compared].name),
        "effect");
  }
}

}  // namespace

Problem reduced(Problem problem, const Nuisance& nuisance) {
  const char* const key = nuisance.control ? "control" : nuisance.unknown ? "unknown" : "model";
  if (problem.goal != Goal::decide || problem.hypotheses.size() != 2) {
    throw InputError(
        fmt::format("this '{}' needs two hypotheses and the goal 'decide'; keep the null "
                    "and one other, with 'sides: 2' for an effect either way",
                    key),
        key);
  }
  const Schema& schema = problem.model->schema();
  for (const std::size_t i : {0, 1})
    check_parameters(schema, problem.hypotheses[i].parameters, fmt::format("hypotheses[{}]", i));
  const auto compared = schema.size() == problem.hypotheses[0].parameters.size()
                            ? ParameterLine::index_in(problem)
                            : std::nullopt;
  if (!compared) {
    throw InputError(
        fmt::format("this '{}' needs the hypotheses to differ in just one real parameter; "
                    "give them one value of each other",
                    key),
        "hypotheses");
  }
  Arms arms{.family = problem.model,
            .compared = *compared,
            .nuisance = nuisance,
            .null = problem.hypotheses[0].parameters,
            .alternative = problem.hypotheses[1].parameters};
  if (arms.is_time_to_event()) {
    if (nuisance.control || nuisance.unknown || nuisance.effect == Effect::difference) {
      const char* const extra = nuisance.control || nuisance.unknown ? key : "effect";
      throw InputError(
          fmt::format(
              "time-to-event always has two arms, which the hazard ratio compares; remove '{}'",
              extra),
          extra);
    }
    arms.effect = Effect::ratio;
  } else if (nuisance.control) {
    arms.effect = nuisance.effect.value_or(schema[*compared].name == "rate" ? Effect::ratio
                                                                            : Effect::difference);
    set_control(arms);
  } else if (nuisance.effect) {
    throw InputError("effect compares two arms; add a 'control', or remove it", "effect");
  } else if (!nuisance.unknown) {
    set_block(arms);
    return problem;
  }
  set_block(arms);
  problem.hypotheses[0].parameters = arms.null;
  problem.hypotheses[1].parameters = arms.alternative;
  for (auto& point : problem.minimize_at) {
    if (point.parameters.size() < arms.null.size()) point.parameters.push_back(arms.null.back());
  }
  try {
    problem.model = std::make_shared<const ScoreModel>(std::move(arms));
  } catch (const InputError& error) {
    throw InputError(error.what(), key);
  }
  return problem;
}

bool is_reduced(const Problem& problem) { return score_model(problem) != nullptr; }

}  // namespace multistage
