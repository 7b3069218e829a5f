#pragma once

#include <array>
#include <map>
#include <mutex>
#include <span>

#include <multistage/model/statistic.hpp>
#include <multistage/reduction/detail/arms.hpp>

namespace multistage {

/// An arm's family, as one of the compared parameter alone: the mean and variance of its sufficient
/// statistic. They are found from its density, so any plugin will do.
class ExponentialFamily {
 public:
  struct Shape {
    double mean = 0;
    double slope = 0;  ///< Of the mean, against the parameter.
    double variance = 0;
  };

  /// Throws InputError unless it is a one-parameter exponential family.
  explicit ExponentialFamily(const Arms& arms);

  /// Whether the statistic is the observation itself; and whether that is also a whole number.
  bool is_sum() const { return statistic_.on_sum().has_value(); }
  bool has_counts() const { return is_sum() && support_.discrete; }
  const Support& support() const { return support_; }
  /// Whether the statistic is normal, with the parameter as its mean.
  bool is_normal() const { return is_normal_; }
  /// If its distance from an origin has a gamma law, the shape of that law; otherwise 0.
  double gamma_shape() const { return gamma_shape_; }
  double gamma_scale(double mean) const { return std::abs(mean - gamma_origin_); }

  /// Whether `at` is a formula, and not a table.
  bool is_polynomial() const { return is_linear_ && quadratic_; }

  ArmData summarise(std::span<const double> observations) const;

  Shape at(double value) const;
  /// The first four of the statistic, under any of the family's distributions.
  std::array<double, 4> cumulants(const Parameters& parameters) const;
  /// The parameter that has this mean, or the nearest end of its domain.
  double value_with(double mean) const;
  double variance_with(double mean) const;
  /// The places on `scale`, a part of the parameter's domain, that are worth searching.
  Interval places_on(const ParameterScale& scale) const;

 private:
  void statistics_of(std::span<const double> observations, std::span<double> out) const;
  Moments moments_at(double value) const;
  Shape interpolated(double value) const;
  void recognise();

  Arms arms_;
  ParameterScale scale_;
  Statistic statistic_;
  Support support_;
  Statistic::Line rescale_{1, 0};  ///< From the log-likelihood ratio, unless it `is_sum`.
  Shape null_;
  bool is_linear_ = false;  ///< The mean, in the parameter.
  /// If the variance is quadratic in the mean (Morris 1982): its slope and curvature at the null.
  std::optional<std::array<double, 2>> quadratic_;
  bool is_normal_ = false;
  double gamma_shape_ = 0;
  double gamma_origin_ = 0;

  mutable std::mutex mutex_;
  mutable std::map<Count, Moments> nodes_;  ///< Evenly spaced places, found as they are needed.
  mutable std::map<Count, std::array<Moments, 6>> pieces_;  ///< The polynomials between them.
};

}  // namespace multistage
