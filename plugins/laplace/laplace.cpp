#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Laplace {
  static constexpr auto name = "laplace";
  static constexpr auto description = "Measurements with exponential tails on both sides";
  static constexpr std::array parameters{
      real("location", "the median", {0, 0.6}),
      positive("scale", "mean distance from the median", {1, 1})};

  double location, scale, log_peak, per_scale = 1 / scale;
  explicit Laplace(Values values)
      : location(values[0]), scale(values[1]), log_peak(-std::log(2 * scale)) {}

  static Support support() { return reals(); }
  double log_density(double x) const { return log_peak - std::abs(x - location) * per_scale; }
  double quantile(double u) const {
    return location + std::copysign(scale * vector_log(1 - std::abs(2 * u - 1)), u - 0.5);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Laplace)
