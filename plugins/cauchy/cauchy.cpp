#include <numbers>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

/// sin(pi x) / pi, for |x| <= 1/2.
double sine(double x) {
  static constexpr auto taylor = [] {
    std::array<double, 10> terms{1};
    for (std::size_t i = 1; i < terms.size(); ++i) {
      terms[i] = -terms[i - 1] * std::numbers::pi * std::numbers::pi / (2 * i * (2 * i + 1));
    }
    return terms;
  }();
  return x * polynomial(taylor, x * x);
}

struct Cauchy {
  static constexpr auto name = "cauchy";
  static constexpr auto description = "Measurements with tails so heavy that they have no mean";
  static constexpr std::array parameters{real("location", "the median", {0, 0.8}),
                                         positive("scale", "half the interquartile range", {1, 1})};

  double location, scale, log_peak, per_scale = 1 / scale;
  explicit Cauchy(Values values)
      : location(values[0]), scale(values[1]), log_peak(-std::log(std::numbers::pi * scale)) {}

  static Support support() { return reals(); }
  double log_density(double x) const {
    const double z =
        std::min(std::abs(x - location) * per_scale, std::numeric_limits<double>::max());
    // Far out, 1 is lost beside z^2, and z^2 may overflow.
    return log_peak - (z < 1e9 ? 1 : 2.0) * vector_log(z < 1e9 ? 1 + z * z : z);
  }
  double quantile(double u) const {
    return location + scale * (sine(u - 0.5) / sine(0.5 - std::abs(u - 0.5)));
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Cauchy)
