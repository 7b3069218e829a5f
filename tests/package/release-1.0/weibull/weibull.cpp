#include <multistage/sdk/plugin.hpp>

using namespace multistage::sdk;

struct Weibull {
  static constexpr auto name = "weibull";
  static constexpr auto description = "Lifetimes whose hazard rises or falls with age";
  static constexpr std::array parameters{
      positive("shape", "above 1, parts wear out", {1.5, 1.5}),
      positive("scale", "age by which 63% have failed", {1000, 1400})};

  double shape, scale;
  explicit Weibull(Values values) : shape(values[0]), scale(values[1]) {}

  static Support support() { return reals(0); }

  double log_density(double x) const {
    if (x == 0) return shape == 1 ? -std::log(scale) : -infinity;
    const double log_age = std::log(x) - std::log(scale);
    return std::log(shape / scale) + (shape - 1) * log_age - std::exp(shape * log_age);
  }

  double sample(Random& random) const {
    return scale * std::pow(-std::log(random.uniform()), 1 / shape);
  }
};

MULTISTAGE_PLUGIN(Weibull)
