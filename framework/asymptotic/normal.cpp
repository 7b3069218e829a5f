#include <cmath>
#include <cstdint>
#include <numbers>

#include <boost/math/special_functions/erf.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/count.hpp>

namespace multistage::asymptotic {
namespace {

constexpr double log_sqrt_two_pi = 0.91893853320467274178;
/// From here on the normal tail is near underflow, and its continued fraction converges at once.
constexpr double far_tail = 20;

double normal_density(double z) { return std::exp(-z * z / 2 - log_sqrt_two_pi); }

/// normal_hazard(z) - z by Laplace's continued fraction, for z in the far tail.
double hazard_excess(double z) {
  double rest = 0;
  for (int k = 12; k >= 1; --k) rest = k / (z + rest);
  return rest;
}

double log_hazard(double z) {
  if (z >= 0) return std::log(normal_hazard(z));
  return -z * z / 2 - log_sqrt_two_pi - std::log(normal_cdf(-z));
}

}  // namespace

double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

double upper_normal_quantile(double mass) {
  if (mass <= 0 || mass >= 1) return mass <= 0 ? infinity : -infinity;
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return std::numbers::sqrt2 * boost::math::erfc_inv(2 * mass, InDoubles());
}

double normal_hazard(double z) {
  return z > far_tail ? z + hazard_excess(z) : normal_density(z) / normal_cdf(-z);
}

double inverse_normal_hazard(double hazard) {
  if (!(hazard > 0)) return -infinity;
  if (hazard > 1e8) return hazard;  // The hazard is z + 1/z - ..., and 1/z is lost in rounding.
  const double target = std::log(hazard);
  const auto miss = [&](double z) { return log_hazard(z) - target; };
  const auto close = [](double low, double high) {
    return high - low <= 1e-14 * (1 + std::abs(low));
  };
  std::uintmax_t steps = 200;
  const auto [low, high] = boost::math::tools::toms748_solve(miss, -40.0, hazard + 1, close, steps);
  return (low + high) / 2;
}

double normal_overshoot(double z) {
  if (z > far_tail) return normal_cdf(-z) * hazard_excess(z);
  return normal_density(z) - z * normal_cdf(-z);
}

}  // namespace multistage::asymptotic
