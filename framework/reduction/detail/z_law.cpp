#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>

#include <boost/math/special_functions/beta.hpp>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/reduction/detail/z_law.hpp>

namespace multistage {
namespace {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// A normal density is below 1e-15 of its peak so many standard deviations out.
constexpr double normal_reach = 8.4;
/// A z with a mean past this is beyond every bound, and its tail would underflow.
constexpr double certain_z = 25;

/// The z that has this mass above it; past the range of a double, that range's end.
double z_with_tail(double mass) {
  return asymptotic::upper_normal_quantile(std::max(mass, 1e-300));
}

/// The law of z = z_at(y), whose density is the normal one times exp(log_ratio_at(y)). That factor
/// is found at nodes about `spacing` apart in z, and interpolated. `scale` is that of y near 0.
ZLaw tilted_z_law(const std::function<double(double)>& z_at,
                  const std::function<double(double)>& log_ratio_at, double scale, double spacing) {
  struct Node {
    double z;
    double log_ratio;
    double log_density() const { return log_ratio - z * z / 2; }
  };
  auto nodes = std::make_shared<std::deque<Node>>(1, Node{z_at(0), log_ratio_at(0)});
  const Node middle = nodes->front();
  for (const int side : {-1, 1}) {
    Node last = middle;
    double y = 0;
    double step = scale * spacing;
    for (int count = 0; std::abs(last.z) < 36; ++count) {
      y += side * step;
      const Node next{z_at(y), log_ratio_at(y)};
      side < 0 ? nodes->push_front(next) : nodes->push_back(next);
      if (count > 1 &&
          next.log_density() < std::min(last.log_density(), -normal_reach * normal_reach / 2))
        break;
      step *= std::clamp(spacing / std::abs(next.z - last.z), 0.5, 2.0);
      last = next;
    }
  }
  const auto density = [nodes](double z) {
    const auto above = std::ranges::upper_bound(*nodes, z, {}, &Node::z) - nodes->begin();
    const auto first =
        nodes->begin() + std::clamp<std::ptrdiff_t>(above - 3, 0, std::ssize(*nodes) - 6);
    double log_ratio = 0;
    for (int j = 0; j < 6; ++j) {
      double numerator = first[j].log_ratio;
      double denominator = 1;
      for (int k = 0; k < 6; ++k) {
        numerator *= k == j ? 1 : z - first[k].z;
        denominator *= k == j ? 1 : first[j].z - first[k].z;
      }
      log_ratio += numerator / denominator;
    }
    return std::exp(log_ratio - z * z / 2);
  };
  return {{nodes->front().z, nodes->back().z}, density};
}

/// log of the integral over r > 0 of r^(k - 1) exp(a r - r^2 / 2), by the trapezoid rule in log r.
double log_chi_integral(double k, double a) {
  const double mode = (a + std::sqrt(a * a + 4 * k)) / 2;
  const double step = 0.5 / std::sqrt(mode * mode + k);
  const double peak = mode * (a - mode / 2);
  double total = 1;
  for (const double change : {-step, step}) {
    const double factor = std::exp(change);
    double r = mode;
    double term = 1;
    for (int i = 1; term > 1e-15; ++i) {
      r *= factor;
      total += term = std::exp(k * i * change + r * (a - r / 2) - peak);
    }
  }
  return k * std::log(mode) + peak + std::log(total * step);
}

}  // namespace

ZLaw normal_z_law(double mean, double sd) {
  return {{mean - normal_reach * sd, mean + normal_reach * sd},
          [=](double z) { return std::exp(-(z - mean) * (z - mean) / (2 * sd * sd)); }};
}

double edgeworth_factor(double x, double skewness, double kurtosis) {
  const double square = x * x;
  return 1 + skewness / 6 * x * (square - 3) + kurtosis / 24 * (square * (square - 6) + 3) +
         skewness * skewness / 72 * (square * (square * (square - 15) + 45) - 15);
}

ZLaw edgeworth_z_law(const std::array<double, 4>& cumulants) {
  const double mean = cumulants[0];
  const double sd = std::sqrt(cumulants[1]);
  const double skewness = cumulants[2] / (sd * sd * sd);
  const double kurtosis = cumulants[3] / (cumulants[1] * cumulants[1]);
  ZLaw law = normal_z_law(mean, sd);
  law.density = [=](double z) {
    const double x = (z - mean) / sd;
    return std::exp(-x * x / 2) * std::max(0.0, edgeworth_factor(x, skewness, kurtosis));
  };
  // About twice what the next terms of the series come to, at z near 2.
  law.roughness =
      2 * (std::abs(skewness) * (skewness * skewness + std::abs(kurtosis)) + kurtosis * kurtosis);
  return law;
}

double z_of_t(double t, double degrees) {
  // Each form keeps its digits where its argument is small.
  const double both_tails =
      t * t < degrees
          ? boost::math::ibetac(0.5, degrees / 2, t * t / (degrees + t * t), InDoubles())
          : boost::math::ibeta(degrees / 2, 0.5, degrees / (degrees + t * t), InDoubles());
  return std::copysign(z_with_tail(both_tails / 2), t);
}

ZLaw t_z_law(double degrees, double noncentrality) {
  if (noncentrality == 0) return normal_z_law(0);
  if (const double typical = z_of_t(noncentrality, degrees); std::abs(typical) > certain_z)
    return normal_z_law(typical);
  // With t = sqrt(degrees) sinh y, the noncentral density over the central is exp(-d^2 / 2) times
  // the mean of exp(d tanh(y) R), for the noncentrality d and a chi variable R of one more degree.
  const double base = log_chi_integral(degrees + 1, 0) + noncentrality * noncentrality / 2;
  return tilted_z_law(
      [=](double y) { return z_of_t(std::sqrt(degrees) * std::sinh(y), degrees); },
      [=](double y) { return log_chi_integral(degrees + 1, noncentrality * std::tanh(y)) - base; },
      1 / std::sqrt(degrees), degrees < 10 ? 0.1 : 0.3);
}

double z_of_ratio(double ratio, double upper_shape, double lower_shape) {
  const double odds = ratio * upper_shape / lower_shape;
  return ratio > 1 ? z_with_tail(
                         boost::math::ibeta(lower_shape, upper_shape, 1 / (1 + odds), InDoubles()))
                   : -z_with_tail(boost::math::ibeta(upper_shape, lower_shape, odds / (1 + odds),
                                                     InDoubles()));
}

ZLaw ratio_z_law(double scales, double upper_shape, double lower_shape) {
  if (const double typical = z_of_ratio(scales, upper_shape, lower_shape);
      std::abs(typical) > certain_z)
    return normal_z_law(typical);
  const auto log_ratio_at = [=](double y) {
    const double odds = std::exp(y) * upper_shape / lower_shape;
    return (upper_shape + lower_shape) * (std::log1p(odds) - std::log1p(odds / scales)) -
           upper_shape * std::log(scales);
  };
  return tilted_z_law([=](double y) { return z_of_ratio(std::exp(y), upper_shape, lower_shape); },
                      log_ratio_at, std::sqrt(1 / upper_shape + 1 / lower_shape),
                      std::min(upper_shape, lower_shape) < 5 ? 0.1 : 0.3);
}

}  // namespace multistage
