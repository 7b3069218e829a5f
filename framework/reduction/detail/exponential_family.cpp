#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/root.hpp>
#include <multistage/model/detail/quadrature.hpp>
#include <multistage/reduction/detail/exponential_family.hpp>

namespace multistage {
namespace {

/// The relative difference under which two numbers from quadrature are the same.
constexpr double same_by_quadrature = 1e-7;

Statistic statistic_of(const Arms& arms) {
  const auto hypothesis = [&](const Parameters& truth) {
    return Hypothesis{.parameters = arms.arm_at(truth, truth[arms.compared]), .prior = 0.5};
  };
  return Statistic({arms.family, {hypothesis(arms.null), hypothesis(arms.alternative)}});
}

}  // namespace

ExponentialFamily::ExponentialFamily(const Arms& arms)
    : arms_(arms),
      scale_(arms.scale()),
      statistic_(statistic_of(arms)),
      support_(arms.family->support(arms.arm_at(arms.null, arms.null[arms.compared]))) {
  const double null = arms.null[arms.compared];
  const double other = arms.alternative[arms.compared];
  const double between = scale_.value_at((2 * scale_.place_of(null) + scale_.place_of(other)) / 3);
  if (!statistic_.coefficients_of(arms.arm_at(arms.null, between))) {
    throw InputError(fmt::format(
        "{} is not a one-parameter exponential family in {}, so no one number sums up an arm; "
        "choose a family that is, such as normal, or test one arm against known values",
        arms.family->name(), arms.family->schema()[arms.compared].name));
  }
  if (!is_sum()) {  // Then the mean is the parameter, if it is linear in that.
    const double null_mean = moments_at(null).mean;
    const double slope = (other - null) / (moments_at(other).mean - null_mean);
    rescale_ = {slope, null - slope * null_mean};
  }
  recognise();
}

void ExponentialFamily::recognise() {
  // Three places that are far enough apart to show a curve, however near the hypotheses are.
  const double null = arms_.null[arms_.compared];
  const Moments centre = moments_at(null);
  const double gap = arms_.alternative[arms_.compared] - null;
  const double reach = scale_.is_bounded()
                           ? 0.5
                           : std::sqrt(centre.variance) *
                                 std::abs(gap / (moments_at(null + gap).mean - centre.mean));
  std::array<double, 3> values{};
  std::array<Moments, 3> changes{};
  for (const int i : {0, 1, 2}) {
    values[i] = scale_.value_at(scale_.place_of(null) + std::array{-1.0, 1.0, 0.4}[i] * reach);
    const Moments moments = moments_at(values[i]);
    changes[i] = {moments.mean - centre.mean, moments.variance - centre.variance};
  }
  const auto is_near = [](double a, double b, double unit) {
    return std::abs(a - b) <= same_by_quadrature * std::abs(unit);
  };
  null_ = {centre.mean, (changes[1].mean - changes[0].mean) / (values[1] - values[0]),
           centre.variance};
  is_linear_ = is_near(changes[2].mean, null_.slope * (values[2] - null), changes[1].mean);
  if (is_linear_ && is_near(null_.slope, 1, 1) &&
      is_near(centre.mean, null, std::sqrt(centre.variance)))
    null_ = {null, 1, centre.variance};  // The parameter is the mean, to the bit.

  const auto chord = [&](int i) { return changes[i].variance / changes[i].mean; };
  const double curvature = (chord(1) - chord(0)) / (changes[1].mean - changes[0].mean);
  const double slope = chord(1) - curvature * changes[1].mean;
  if (!is_near(changes[2].variance, changes[2].mean * (slope + curvature * changes[2].mean),
               centre.variance))
    return;
  quadratic_ = {slope, curvature};
  if (support_.discrete) return;
  if (is_near(changes[0].variance, 0, centre.variance) &&
      is_near(changes[1].variance, 0, centre.variance)) {
    is_normal_ = is_linear_ && is_near(null_.slope, 1, 1) &&
                 is_near(centre.mean, null, std::sqrt(centre.variance) + std::abs(null));
  } else if (curvature > 0 &&
             is_near(slope * slope, 4 * curvature * centre.variance, 100 * slope * slope)) {
    gamma_shape_ = 1 / curvature;
    gamma_origin_ = is_sum() && support_.lower == 0 ? 0 : centre.mean - slope / (2 * curvature);
  }
}

void ExponentialFamily::statistics_of(std::span<const double> observations,
                                      std::span<double> out) const {
  if (is_sum()) {
    std::ranges::copy(observations, out.begin());
    return;
  }
  statistic_.increments(observations, out);
  for (double& value : out) value = rescale_.slope * value + rescale_.drift;
}

ArmData ExponentialFamily::summarise(std::span<const double> observations) const {
  std::vector<double> values(observations.size());
  statistics_of(observations, values);
  ArmData data{static_cast<double>(values.size())};
  // About the first, so that equal values have no spread at all.
  for (const double value : values) data.mean += value - values.front();
  if (!values.empty()) data.mean = values.front() + data.mean / data.size;
  for (const double value : values) data.squares += (value - data.mean) * (value - data.mean);
  return data;
}

std::array<double, 4> ExponentialFamily::cumulants(const Parameters& parameters) const {
  const std::vector<Atom> atoms = discretise(
      *arms_.family, parameters, [&](auto values, auto out) { statistics_of(values, out); });
  const auto [mean, variance] = moments_of(atoms);
  std::array<double, 4> found{mean, variance, 0, -3 * variance * variance};
  for (const auto& [value, mass] : atoms) {
    const double cube = (value - mean) * (value - mean) * (value - mean);
    found[2] += mass * cube;
    found[3] += mass * cube * (value - mean);
  }
  return found;
}

Moments ExponentialFamily::moments_at(double value) const {
  const auto found = cumulants(arms_.arm_at(arms_.null, value));
  return {found[0], found[1]};
}

ExponentialFamily::Shape ExponentialFamily::at(double value) const {
  if (!is_polynomial()) return interpolated(value);
  const double mean = null_.mean + null_.slope * (value - arms_.null[arms_.compared]);
  return {mean, null_.slope, variance_with(mean)};
}

/// By the polynomial through six nodes an eighth apart, which is right to about 1e-8.
ExponentialFamily::Shape ExponentialFamily::interpolated(double value) const {
  const double spacing =
      (scale_.is_bounded() ? 1 : std::sqrt(null_.variance) / std::abs(null_.slope)) / 8;
  const double place = scale_.place_of(value) / spacing;
  const auto first = static_cast<Count>(std::floor(place)) - 2;
  std::unique_lock lock(mutex_);
  auto piece = pieces_.find(first);
  if (piece == pieces_.end()) {
    // Newton's divided differences.
    std::array<Moments, 6> terms{};
    for (int j = 0; j < 6; ++j) {
      if (!nodes_.contains(first + j))
        nodes_[first + j] = moments_at(scale_.value_at((first + j) * spacing));
      terms[j] = nodes_[first + j];
    }
    for (int order = 1; order < 6; ++order) {
      for (int j = 5; j >= order; --j)
        terms[j] = {(terms[j].mean - terms[j - 1].mean) / order,
                    (terms[j].variance - terms[j - 1].variance) / order};
    }
    piece = pieces_.emplace(first, terms).first;
  }
  const std::array<Moments, 6>& terms = piece->second;
  lock.unlock();
  Shape shape;
  for (int j = 5; j >= 0; --j) {
    const double distance = place - first - j;
    shape = {shape.mean * distance + terms[j].mean, shape.slope * distance + shape.mean,
             shape.variance * distance + terms[j].variance};
  }
  shape.slope /= spacing * scale_.slope_at(value);
  return shape;
}

Interval ExponentialFamily::places_on(const ParameterScale& scale) const {
  // A rate of 1e-8, or that far from 1, is as good as the end.
  constexpr double far = 18;
  if (!scale.is_bounded()) return {-infinity, infinity};
  if (std::isfinite(scale.upper - scale.lower)) return {-far, far};
  const double planned = scale_.place_of(arms_.null[arms_.compared]);
  return {planned - far, planned + far};
}

double ExponentialFamily::value_with(double mean) const {
  const double null = arms_.null[arms_.compared];
  if (is_sum() && (mean <= support_.lower || mean >= support_.upper))
    return (mean <= support_.lower) == (null_.slope > 0) ? scale_.lower : scale_.upper;
  if (is_linear_)
    return std::clamp(null + (mean - null_.mean) / null_.slope, scale_.lower, scale_.upper);
  const auto newton_step = [&](double place) {
    const double value = scale_.value_at(place);
    const Shape shape = at(value);
    return (mean - shape.mean) / (shape.slope * scale_.slope_at(value));
  };
  return scale_.value_at(
      falling_root(newton_step, scale_.place_of(null), places_on(scale_), -1, 1e-11));
}

double ExponentialFamily::variance_with(double mean) const {
  if (!quadratic_) {
    const auto [lowest, highest] = places_on(scale_);
    return at(std::clamp(value_with(mean), scale_.value_at(lowest), scale_.value_at(highest)))
        .variance;
  }
  const double change = mean - null_.mean;
  return std::max(null_.variance + change * ((*quadratic_)[0] + change * (*quadratic_)[1]),
                  1e-14 * null_.variance);
}

}  // namespace multistage
