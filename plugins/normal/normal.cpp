#include <multistage/sdk/plugin.hpp>

#include "ziggurat.hpp"

namespace {
using namespace multistage::sdk;

const Ziggurat standard_normal;

struct Normal {
  static constexpr auto name = "normal";
  static constexpr auto description = "Measurements with a bell-shaped spread";
  static constexpr std::array parameters{real("mean", "mean of a measurement", {0, 0.5}),
                                         positive("sd", "its standard deviation", {1, 1})};

  double mean, sd;
  explicit Normal(Values values) : mean(values[0]), sd(values[1]) {}

  static Support support() { return reals(); }
  static std::array<double, 2> statistic(double x) { return {x, x * x}; }
  std::array<double, 2> natural_parameter() const { return {mean / (sd * sd), -0.5 / (sd * sd)}; }
  double log_partition() const {
    return 0.5 * (mean / sd) * (mean / sd) + std::log(sd) + log_sqrt_two_pi;
  }
  /// With a mean far from zero, the terms of the exponential form cancel.
  double log_density(double x) const { return normal_log_density(x, mean, sd); }

  double sum_log_density(double size, double sum) const {
    return normal_log_density(sum, size * mean, std::sqrt(size) * sd);
  }
  double sample_sum(double size, Random& random) const {
    return size * mean + std::sqrt(size) * sd * standard_normal(random);
  }

  /// The log ratio is a constant + shift * ratio * Z + excess * Z^2 / 2, for a standard normal Z.
  Moments log_ratio_moments(const Normal& rival) const {
    const double shift = (mean - rival.mean) / rival.sd;
    const double ratio = sd / rival.sd;
    const double excess = (ratio - 1) * (ratio + 1);
    return {(shift * shift + excess) / 2 - std::log(ratio),
            shift * shift * ratio * ratio + excess * excess / 2};
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Normal)
