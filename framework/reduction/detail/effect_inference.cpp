#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/reduction/detail/effect_inference.hpp>

namespace multistage {
namespace {

using Normality = StageTest::Normality;

/// The effect at which the data have this drift; an end of its range if there is none.
double effect_with(double drift, const ScoreModel& model, const RealData& data) {
  const Arms& arms = model.arms();
  const ParameterScale scale = arms.effect_scale();
  const double null = scale.place_of(arms.null_effect());
  const double wanted = arms.sign() * drift;
  const auto score_against = [&](double place) {
    const double root = std::sqrt(data.observations);
    if (!data.subjects.empty()) return root * log_rank(data.subjects, std::exp(place)).z();
    if (data.estimate) return root * data.estimate->z(place);
    double score = 0;
    for (const StageData& stage : data.stages)
      score += std::sqrt(std::max(1.0, std::round(stage.size()))) *
               model.test().z(stage, scale.value_at(place));
    return score;
  };
  const double level = score_against(null) - wanted * data.observations;
  const int side = wanted > 0 ? 1 : -1;
  const auto is_short = [&](double distance) {
    return side * (score_against(null + side * distance) - level) > -1e-9;
  };
  const double unit = std::abs(model.effect_per_drift()) / std::sqrt(data.observations);
  // A ratio of over a million is as good as infinite.
  const double far = arms.effect == Effect::ratio ? 14 : 1e15 * unit;
  Interval distances{0, unit};
  while (is_short(distances.to)) {
    if (distances.to >= far) return scale.value_at(side * infinity);
    distances = {distances.to, std::min(far, 2 * distances.to)};
  }
  for (int halvings = 0; halvings < 40; ++halvings) {
    const double middle = (distances.from + distances.to) / 2;
    (is_short(middle) ? distances.from : distances.to) = middle;
  }
  return scale.value_at(null + side * distances.to);
}

bool keeps_one_allocation(const std::vector<StageData>& stages) {
  return std::ranges::all_of(stages, [&](const StageData& stage) {
    return stage.treated.size * stages[0].control.size ==
           stage.control.size * stages[0].treated.size;
  });
}

}  // namespace

std::string effect_name(const Arms& arms) {
  if (!arms.has_control()) return arms.family->schema()[arms.compared].name;
  return arms.effect == Effect::ratio ? "ratio" : "difference";
}

double naive_effect(const ScoreModel& model, const StageData& data) {
  const auto value_in = [&](const ArmData& arm) {
    return model.family().is_normal() ? arm.mean : model.family().value_with(arm.mean);
  };
  return model.arms().effect_of(value_in(data.treated),
                                model.arms().has_control() ? value_in(data.control) : 0);
}

Inference on_effect(Inference inference, const ScoreModel& model, const RealData& data,
                    double worst_error) {
  const Arms& arms = model.arms();
  const Normality normality = model.test().normality();
  inference.parameter = effect_name(arms);
  if (normality == Normality::nearly) {
    // The test was held to its target by a level of its own on the normal scale.
    const double level = std::exchange(inference.type_one_error, worst_error);
    double& p = inference.p_value.value;
    p = p <= level ? std::min(worst_error, p * worst_error / level)
                   : worst_error + (p - level) * (1 - worst_error) / (1 - level);
  }
  const bool is_exact = normality == Normality::always && arms.effect == Effect::difference &&
                        !data.estimate && keeps_one_allocation(data.stages);
  if (!is_exact) {
    inference.unbiased_estimate.reset();
    std::erase_if(inference.notes, [](const std::string& note) {
      return note.find("no unbiased") != std::string::npos;
    });
    const bool has_exact_p =
        !data.estimate && (normality == Normality::always || normality == Normality::under_null);
    const bool has_exact_interval = has_exact_p && data.stages.size() == 1 &&
                                    (model.family().is_normal() || arms.effect == Effect::ratio);
    if (!has_exact_interval) {
      inference.notes.push_back(
          fmt::format("the {}estimate and the interval are large-sample approximations",
                      has_exact_p ? "" : "p-value, the "));
    }
    inference.notes.emplace_back("there is no unbiased estimate for such data");
  }
  if (data.estimate && data.estimate->is_planned && !arms.is_time_to_event())
    inference.notes.emplace_back("only z was given, so the estimates rest on the planning values");

  const auto effect = [&](double drift) { return effect_with(drift, model, data); };
  if (inference.estimate) {
    const double drift = *inference.estimate;
    inference.estimate = effect(drift);
    inference.error = std::abs(effect(drift + inference.error) - *inference.estimate);
    if (!std::isfinite(inference.error)) inference.error = 0;
  }
  if (inference.unbiased_estimate)
    inference.unbiased_estimate = effect(*inference.unbiased_estimate);
  if (auto& interval = inference.interval) {
    const auto [lower, upper] = std::minmax({effect(interval->from), effect(interval->to)});
    interval = {lower, upper};
  }
  StageData all;
  for (const StageData& stage : data.stages) {
    all.treated.add(stage.treated);
    all.control.add(stage.control);
  }
  // Cox's estimate is where the log-rank score is zero.
  inference.naive_estimate =
      !data.subjects.empty() ? effect(arms.sign() * data.estimate->z(std::log(arms.null_effect())) /
                                      std::sqrt(data.observations))
      : data.estimate        ? arms.effect_scale().value_at(data.estimate->place)
                             : naive_effect(model, all);
  if (std::isnan(*inference.naive_estimate)) {
    inference.naive_estimate = inference.estimate = std::nullopt;
    inference.notes.emplace_back("with no event in either arm, the ratio has no estimate");
  }
  if (arms.effect == Effect::ratio && !data.estimate && model.family().is_normal() &&
      std::min(all.treated.mean, all.control.mean) <= 0) {
    inference.naive_estimate = inference.estimate = std::nullopt;
    inference.interval.reset();
    inference.notes.emplace_back(
        "an arm's mean is not above 0, so the ratio has no estimate, and the test of it may mean "
        "little");
  }
  return inference;
}

}  // namespace multistage
