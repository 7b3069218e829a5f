#include <numbers>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Cauchy {
  static constexpr auto name = "cauchy";
  static constexpr auto description = "Measurements with tails so heavy that they have no mean";
  static constexpr std::array parameters{real("location", "the median", {0, 0.8}),
                                         positive("scale", "half the interquartile range", {1, 1})};

  double location, scale;
  explicit Cauchy(Values values) : location(values[0]), scale(values[1]) {}

  static Support support() { return reals(); }
  double log_density(double x) const {
    const double z = std::abs(x - location) / scale;
    // Far out, 1 is lost beside z^2, and z^2 may overflow.
    return -(z < 1e9 ? std::log(1 + z * z) : 2 * std::log(z)) - std::log(std::numbers::pi * scale);
  }
  /// The slope to a random point of a half disc, which is quicker than a tangent.
  double sample(Random& random) const {
    while (true) {
      const double across = random.uniform();
      const double up = 2 * random.uniform() - 1;
      if (across * across + up * up < 1) return location + scale * (up / across);
    }
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Cauchy)
