#pragma once

#include <memory>
#include <optional>

#include <multistage/model/detail/scale.hpp>
#include <multistage/reduction/reduction.hpp>

namespace multistage {

/// What one arm's observations say, through the family's sufficient statistic.
struct ArmData {
  double size = 0;
  double mean = 0;
  double squares = 0;  ///< About the mean.

  void add(const ArmData& more) {
    if (more.size == 0) return;
    const double change = more.mean - mean;
    const double share = more.size / (size + more.size);
    squares += more.squares + change * change * size * share;
    mean += change * share;
    size += more.size;
  }
};

struct StageData {
  ArmData treated;
  ArmData control;  ///< Empty in a test of one arm.

  double size() const { return treated.size + control.size; }
};

/// How the arms are sampled and compared. A *truth* is the treated arm's parameters and then, if
/// there is a control, its value of the compared one. With no control the effect is the parameter.
struct Arms {
  std::shared_ptr<const ObservationModel> family;
  std::size_t compared = 0;
  Nuisance nuisance;
  Effect effect = Effect::difference;
  /// A stage is made of blocks, which have so many of each arm.
  Count treated_in_block = 1;
  Count controls_in_block = 0;
  Parameters null;  ///< The truths of the hypotheses.
  Parameters alternative;

  bool has_control() const { return nuisance.control.has_value(); }
  bool is_time_to_event() const { return family == time_to_event(); }
  Count block() const { return treated_in_block + controls_in_block; }
  double treated_in(double size) const { return size * treated_in_block / block(); }
  double controls_in(double size) const { return size * controls_in_block / block(); }
  ParameterScale scale() const {
    return {family->schema()[compared].lower, family->schema()[compared].upper};
  }

  /// The family's parameters, with this value of the compared one.
  Parameters arm_at(Parameters truth, double value) const {
    truth.resize(family->schema().size());
    truth[compared] = value;
    return truth;
  }

  double effect_of(double treated, double control) const {
    if (!has_control()) return treated;
    return effect == Effect::ratio ? treated / control : treated - control;
  }
  double effect_of(const Parameters& truth) const {
    return effect_of(truth[compared], truth.back());
  }
  double null_effect() const { return effect_of(null); }
  /// +1 if the second hypothesis has the greater effect, else -1.
  int sign() const { return alternative[compared] > null[compared] ? 1 : -1; }
  bool is_no_effect(double value) const { return value == (effect == Effect::ratio ? 1 : 0); }

  /// With a control: the treated arm's value at this effect, and its slope against the control's.
  double treated_for(double control, double value) const {
    return effect == Effect::ratio ? control * value : control + value;
  }
  double treated_slope(double value) const { return effect == Effect::ratio ? value : 1; }
  /// The control's values at which the effect can be this one.
  ParameterScale controls_for(double value) const {
    const auto back = [&](double end) {
      return effect == Effect::ratio ? end / value : end - value;
    };
    const auto [lower, upper] = scale();
    return {std::max(lower, back(lower)), std::min(upper, back(upper))};
  }
  /// The truth with the same effect at another value of the control's.
  Parameters with_control(Parameters truth, double control) const {
    truth[compared] = treated_for(control, effect_of(truth));
    truth.back() = control;
    return truth;
  }
  /// Effects are estimated on this: ratios by their logs.
  ParameterScale effect_scale() const {
    return effect == Effect::ratio ? ParameterScale{0} : ParameterScale{};
  }
};

}  // namespace multistage
