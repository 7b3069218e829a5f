#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/root.hpp>
#include <multistage/reduction/detail/stage_test.hpp>

namespace multistage {
namespace {

/// The z test, or Student's t test with the arms' variances pooled.
class NormalTest final : public StageTest {
 public:
  NormalTest(const Arms& arms, const ExponentialFamily& family)
      : arms_(arms),
        family_(family),
        sd_(std::sqrt(family.at(arms.null[arms.compared]).variance)) {}

  std::string name() const override { return arms_.nuisance.unknown ? "t test" : "z test"; }
  Normality normality() const override {
    return arms_.nuisance.unknown ? Normality::under_null : Normality::always;
  }
  /// Two degrees of freedom.
  double least_size() const override { return arms_.nuisance.unknown ? means() + 2 : 1; }

  double z(const StageData& data, double effect) const override {
    if (!arms_.nuisance.unknown) return standardised(data, effect) / sd_;
    return z_of_t(student(data, effect), data.size() - means());
  }

  std::optional<double> t(const StageData& data) const override {
    return arms_.nuisance.unknown ? std::optional(student(data, arms_.null_effect()))
                                  : std::nullopt;
  }

  double drift(const Parameters& truth) const override {
    const StageData expected{{arms_.treated_in(1), truth[arms_.compared]},
                             {arms_.controls_in(1), truth.back()}};
    // The margin itself is a difference, which may round otherwise than this one.
    if (arms_.effect_of(truth) == arms_.null_effect()) return 0;
    return standardised(expected, arms_.null_effect()) /
           (arms_.nuisance.unknown ? truth[*arms_.nuisance.unknown] : sd_);
  }

  ZLaw law(const Parameters& truth, double size) const override {
    const double shift = drift(truth) * std::sqrt(size);
    if (arms_.nuisance.unknown) return t_z_law(size - means(), shift);
    const double planned = arms_.null[arms_.compared];
    const Parameters arm = arms_.arm_at(truth, planned);
    return normal_z_law(shift, arm == arms_.arm_at(arms_.null, planned)
                                   ? 1
                                   : std::sqrt(family_.cumulants(arm)[1]) / sd_);
  }

 private:
  double means() const { return arms_.has_control() ? 2 : 1; }

  double student(const StageData& data, double effect) const {
    const double variance = (data.treated.squares + data.control.squares) / (data.size() - means());
    return std::clamp(standardised(data, effect) / std::sqrt(variance), -1e150, 1e150);
  }

  /// The contrast of the means, scaled to the variance of one observation.
  double standardised(const StageData& data, double effect) const {
    if (!arms_.has_control()) return (data.treated.mean - effect) * std::sqrt(data.treated.size);
    const double slope = arms_.treated_slope(effect);
    return (data.treated.mean - arms_.treated_for(data.control.mean, effect)) /
           std::sqrt(1 / data.treated.size + slope * slope / data.control.size);
  }

  const Arms& arms_;
  const ExponentialFamily& family_;
  double sd_;
};

/// Rao's test, with the variance at the likeliest values that have the effect. For two proportions
/// it is the pooled z test or, with a margin, that of Farrington and Manning.
class ScoreTest : public StageTest {
 public:
  ScoreTest(const Arms& arms, const ExponentialFamily& family)
      : arms_(arms), family_(family), direction_(family.at(arms.null.back()).slope > 0 ? 1 : -1) {}

  std::string name() const override {
    return arms_.is_no_effect(arms_.null_effect()) ? "pooled z test" : "score test";
  }
  Normality normality() const override { return Normality::nearly; }

  /// Counts should vary, and measurements be enough for Edgeworth's series.
  double least_size() const override {
    const double variance = family_.at(arms_.null.back()).variance +
                            family_.at(arms_.alternative[arms_.compared]).variance;
    return family_.has_counts() ? 2 / variance
                                : 10 / std::min(arms_.treated_in(1), arms_.controls_in(1));
  }

  double z(const StageData& data, double effect) const override { return score_z(data, effect); }

  double drift(const Parameters& truth) const override {
    if (arms_.effect_of(truth) == arms_.null_effect()) return 0;
    return score_z({{arms_.treated_in(1), family_.at(truth[arms_.compared]).mean},
                    {arms_.controls_in(1), family_.at(truth.back()).mean}},
                   arms_.null_effect());
  }

  /// From the cumulants of z over a grid of the two arms' means. The trapezoid rule with a step of
  /// one standard deviation errs by 1e-8.
  ZLaw law(const Parameters& truth, double size) const override {
    const auto treated = points_of(truth, truth[arms_.compared], arms_.treated_in(size));
    const auto controls = points_of(truth, truth.back(), arms_.controls_in(size));
    const double centre = drift(truth) * std::sqrt(size);
    std::array<double, 5> sums{};
    for (const auto& [first, first_mass] : treated) {
      for (const auto& [second, second_mass] : controls) {
        const double change = score_z({first, second}, arms_.null_effect()) - centre;
        double term = first_mass * second_mass;
        for (double& sum : sums) sum += std::exchange(term, term * change);
      }
    }
    const double m1 = sums[1] / sums[0];
    const double m2 = sums[2] / sums[0] - m1 * m1;
    const double m3 = sums[3] / sums[0] - m1 * (3 * m2 + m1 * m1);
    const double m4 = sums[4] / sums[0] - m1 * (4 * m3 + m1 * (6 * m2 + m1 * m1));
    return edgeworth_z_law({centre + m1, m2, m3, m4 - 3 * m2 * m2});
  }

 protected:
  const Arms& arms() const { return arms_; }
  const ExponentialFamily& family() const { return family_; }

  /// The control's value of greatest likelihood, by secant steps on those of Fisher's scoring.
  double likeliest_control(const StageData& data, double effect) const {
    const ParameterScale scale = arms_.controls_for(effect);
    const double slope = arms_.treated_slope(effect);
    const auto step = [&](double place) {
      const double value = scale.value_at(place);
      double score = 0;
      double information = 0;
      const auto add = [&](const ArmData& arm, double own, double factor) {
        const auto shape = family_.at(own);
        const double weight = arm.size * factor * shape.slope / shape.variance;
        score += weight * (arm.mean - shape.mean);
        information += weight * factor * shape.slope;
      };
      add(data.treated, arms_.treated_for(value, effect), slope);
      add(data.control, value, 1);
      return score / information / scale.slope_at(value);
    };
    const Interval places = family_.places_on(scale);
    double start = arms_.null.back();
    if (family_.is_polynomial()) {
      const double treated = family_.value_with(data.treated.mean);
      const double implied = arms_.effect == Effect::ratio ? treated / effect : treated - effect;
      start = (data.treated.size * implied +
               data.control.size * family_.value_with(data.control.mean)) /
              data.size();
    }
    const double place =
        std::clamp(scale.contains(start) ? scale.place_of(start) : (places.from + places.to) / 2,
                   places.from, places.to);
    return scale.value_at(falling_root(step, place, places, -1, 1e-7));
  }

 private:
  double score_z(const StageData& data, double effect) const {
    const auto& [treated, control] = data;
    if (arms_.is_no_effect(effect)) {
      if (treated.mean == control.mean) return 0;
      const double pooled =
          (treated.size * treated.mean + control.size * control.mean) / data.size();
      return direction_ * (treated.mean - control.mean) /
             std::sqrt(family_.variance_with(pooled) * (1 / treated.size + 1 / control.size));
    }
    if (const auto [lower, upper] = arms_.controls_for(effect); lower >= upper)
      return effect > arms_.null_effect() ? -infinity : infinity;
    const double value = likeliest_control(data, effect);
    const auto first = family_.at(arms_.treated_for(value, effect));
    const auto second = family_.at(value);
    const double factor = arms_.treated_slope(effect) * first.slope / second.slope;
    return direction_ * (treated.mean - first.mean - factor * (control.mean - second.mean)) /
           std::sqrt(first.variance / treated.size +
                     factor * factor * second.variance / control.size);
  }

  std::vector<std::pair<ArmData, double>> points_of(const Parameters& truth, double value,
                                                    double size) const {
    const Parameters arm = arms_.arm_at(truth, value);
    std::unique_lock lock(mutex_);
    const auto [entry, is_new] = cumulants_.try_emplace(arm);
    if (is_new) entry->second = family_.cumulants(arm);
    const auto [mean, variance, third, fourth] = entry->second;
    lock.unlock();
    const double sd = std::sqrt(variance / size);
    const Support range = family_.is_sum() ? family_.support() : Support{};
    std::vector<std::pair<ArmData, double>> points;
    for (int x = -6; x <= 6; ++x) {
      points.emplace_back(
          ArmData{size, std::clamp(mean + x * sd, range.lower, range.upper)},
          std::exp(-x * x / 2.0) * edgeworth_factor(x, third / (variance * sd * size),
                                                    fourth / (variance * variance * size)));
    }
    return points;
  }

  const Arms& arms_;
  const ExponentialFamily& family_;
  int direction_;  ///< Of the statistic's mean, as the parameter rises.
  mutable std::mutex mutex_;
  mutable std::map<Parameters, std::array<double, 4>> cumulants_;
};

/// The F test of two gamma statistics' means, as of exponential lifetimes. It is exact against an
/// effect that fixes the ratio of their scales.
class RatioTest final : public ScoreTest {
 public:
  RatioTest(const Arms& arms, const ExponentialFamily& family)
      : ScoreTest(arms, family),
        null_scales_(scales_at(arms.null)),
        direction_((scales_at(arms.alternative) > null_scales_ ? 1 : -1) * arms.sign()) {}

  bool is_exact() const {
    const ParameterScale controls = arms().controls_for(arms().null_effect());
    const double other = controls.value_at(controls.place_of(arms().null.back()) + 1);
    return std::abs(scales_at(arms().with_control(arms().null, other)) / null_scales_ - 1) < 1e-6;
  }

  std::string name() const override { return "F test"; }
  Normality normality() const override { return Normality::under_null; }
  double least_size() const override { return 1; }

  double z(const StageData& data, double effect) const override {
    const double scales =
        effect == arms().null_effect()
            ? null_scales_
            : scales_at(arms().treated_for(likeliest_control(data, effect), effect),
                        likeliest_control(data, effect));
    const double ratio =
        family().gamma_scale(data.treated.mean) / family().gamma_scale(data.control.mean);
    const double shape = family().gamma_shape();
    if (std::isnan(ratio)) return 0;
    return direction_ * z_of_ratio(std::clamp(ratio / scales, 1e-200, 1e200),
                                   shape * data.treated.size, shape * data.control.size);
  }

  double drift(const Parameters& truth) const override {
    return direction_ * std::log(scales_at(truth) / null_scales_) *
           std::sqrt(family().gamma_shape() * arms().treated_in(1) * arms().controls_in(1));
  }

  ZLaw law(const Parameters& truth, double size) const override {
    const double treated = family().gamma_shape() * arms().treated_in(size);
    const double controls = family().gamma_shape() * arms().controls_in(size);
    const double scales = scales_at(truth) / null_scales_;
    return direction_ > 0 ? ratio_z_law(scales, treated, controls)
                          : ratio_z_law(1 / scales, controls, treated);
  }

 private:
  double scales_at(double treated, double control) const {
    return family().gamma_scale(family().at(treated).mean) /
           family().gamma_scale(family().at(control).mean);
  }
  double scales_at(const Parameters& truth) const {
    return scales_at(truth[arms().compared], truth.back());
  }

  double null_scales_;
  int direction_;  ///< Of the ratio, as the treated arm's parameter rises.
};

}  // namespace

std::unique_ptr<StageTest> choose_stage_test(const Arms& arms, const ExponentialFamily& family) {
  if (const auto unknown = arms.nuisance.unknown) {
    const double sd = std::sqrt(family.at(arms.null[arms.compared]).variance);
    if (!family.is_normal() || std::abs(arms.null[*unknown] / sd - 1) > 1e-6) {
      throw InputError(
          fmt::format("unknown has {}, but only the standard deviation of normal data, whose "
                      "hypotheses differ in the mean, can be unknown; remove it, or for an unknown "
                      "baseline sample a 'control' arm",
                      arms.family->schema()[*unknown].name),
          "unknown");
    }
  }
  if (family.is_normal()) return std::make_unique<NormalTest>(arms, family);
  if (family.gamma_shape() > 0) {
    if (auto test = std::make_unique<RatioTest>(arms, family); test->is_exact()) return test;
  }
  return std::make_unique<ScoreTest>(arms, family);
}

}  // namespace multistage
