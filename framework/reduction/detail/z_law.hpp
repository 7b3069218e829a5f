#pragma once

#include <array>
#include <functional>

#include <multistage/model/statistic.hpp>

namespace multistage {

/// The law of a stage's z, where that has a density or is taken to have one.
struct ZLaw {
  Interval range;                         ///< Outside it the mass is negligible.
  std::function<double(double)> density;  ///< Up to a factor.
  /// If it is an approximation, an estimate of the relative error of its tails.
  double roughness = 0;
};

ZLaw normal_z_law(double mean, double sd = 1);

/// By Edgeworth's series, from the first four cumulants.
ZLaw edgeworth_z_law(const std::array<double, 4>& cumulants);
/// That series at x standard deviations from the mean, over the normal density.
double edgeworth_factor(double x, double skewness, double kurtosis);

/// The z with the same tail as Student's t.
double z_of_t(double t, double degrees);
/// Its law when t is noncentral.
ZLaw t_z_law(double degrees, double noncentrality);

/// The z with the same tail as the ratio of two gamma variables' means, of these total shapes and
/// one scale. That ratio has an F law.
double z_of_ratio(double ratio, double upper_shape, double lower_shape);
/// Its law when the upper one's scale is `scales` times the other's.
ZLaw ratio_z_law(double scales, double upper_shape, double lower_shape);

}  // namespace multistage
