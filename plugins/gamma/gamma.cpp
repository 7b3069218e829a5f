#include <random>

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Gamma {
  static constexpr auto name = "gamma";
  static constexpr auto description = "Positive, skewed measurements";
  static constexpr std::array parameters{
      positive("shape", "1 is exponential; more is less skewed", {2, 2}),
      positive("rate", "shape / mean", {1, 1.4})};

  double shape, rate;
  explicit Gamma(Values values) : shape(values[0]), rate(values[1]) {}

  static Support support() { return reals(0); }
  static std::array<double, 2> statistic(double x) { return {std::log(x), x}; }
  std::array<double, 2> natural_parameter() const { return {shape - 1, -rate}; }
  double log_partition() const { return log_gamma(shape) - shape * std::log(rate); }
  /// With a large shape, the terms of the exponential form cancel.
  double log_density(double x) const { return gamma_log_density(x, shape, rate); }

  double sum_log_density(double size, double sum) const {
    return gamma_log_density(sum, size * shape, rate);
  }
  /// With a small shape a draw can underflow to 0, which has no density.
  double sample_sum(double size, Random& random) const {
    return std::max(std::gamma_distribution(size * shape, 1 / rate)(random),
                    std::numeric_limits<double>::min());
  }

  /// The log ratio is a constant + a log G + b G, where G = rate * X has rate 1.
  Moments log_ratio_moments(const Gamma& rival) const {
    const double a = shape - rival.shape;
    const double b = (rival.rate - rate) / rate;
    const double of_shapes =
        a * boost::math::digamma(shape) + (log_gamma(rival.shape) - log_gamma(shape));
    return {of_shapes + b * shape - rival.shape * std::log1p(b),
            a * a * boost::math::trigamma(shape) + 2 * a * b + b * b * shape};
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Gamma)
