#pragma once

// Log densities of the laws that sums of observations usually follow. They use the saddle-point
// form of C. Loader, "Fast and accurate computation of binomial probabilities" (2000), which stays
// accurate for large counts, where a difference of log factorials does not.

#include <cmath>
#include <numbers>

#include <multistage/sdk/family.hpp>

namespace multistage::sdk {

inline constexpr double log_sqrt_two_pi = 0.91893853320467274178;

namespace detail {

/// log n! less Stirling's formula for it, for any real n > 0.
inline double stirling_error(double n) {
  if (n <= 15) {
    constexpr auto direct = [](double x) {
      return std::log(std::tgamma(x + 1)) - (x + 0.5) * std::log(x) + x - log_sqrt_two_pi;
    };
    static const auto of_whole = [&] {
      std::array<double, 16> errors{};
      for (std::size_t i = 1; i < errors.size(); ++i) errors[i] = direct(i);
      return errors;
    }();
    return n >= 1 && n == std::floor(n) ? of_whole[static_cast<std::size_t>(n)] : direct(n);
  }
  const double r = 1 / (n * n);
  return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / n;
}

/// x log(x / mean) - (x - mean), for x > 0.
inline double deviance(double x, double mean) {
  if (std::isinf(mean)) return infinity;
  const double excess = x - mean;
  const bool close = std::abs(excess) < mean / 2;
  return x * (close ? std::log1p(excess / mean) : std::log(x) - std::log(mean)) - excess;
}

}  // namespace detail

/// For x > 0. Unlike std::lgamma it writes no global, and so is safe on many threads.
inline double log_gamma(double x) {
  return detail::stirling_error(x) + (x - 0.5) * std::log(x) - x + log_sqrt_two_pi;
}

inline double poisson_log_mass(double count, double mean) {
  if (count == 0) return -mean;
  return -detail::stirling_error(count) - detail::deviance(count, mean) - 0.5 * std::log(count) -
         log_sqrt_two_pi;
}

/// Of this many successes and failures, in any order, when each trial succeeds with chance `p`.
inline double binomial_log_mass(double successes, double failures, double p) {
  if (successes == 0) return failures * std::log1p(-p);
  if (failures == 0) return successes * std::log(p);
  // Given their total, two Poisson counts are binomial.
  const double trials = successes + failures;
  return poisson_log_mass(successes, trials * p) + poisson_log_mass(failures, trials * (1 - p)) -
         poisson_log_mass(trials, trials);
}

/// Of this many failures before the last of `successes`, which need not be whole.
inline double negative_binomial_log_mass(double failures, double successes, double p) {
  return binomial_log_mass(successes, failures, p) - std::log1p(failures / successes);
}

/// At x = 0, where a shape below 1 has a pole, the density is taken as zero unless the shape is 1.
inline double gamma_log_density(double x, double shape, double rate) {
  if (shape == 1) return std::log(rate) - rate * x;
  if (x == 0) return -infinity;
  return poisson_log_mass(shape, rate * x) + std::log(shape) - std::log(x);
}

inline double normal_log_density(double x, double mean, double sd) {
  const double z = (x - mean) / sd;
  return -0.5 * z * z - std::log(sd) - log_sqrt_two_pi;
}

}  // namespace multistage::sdk
