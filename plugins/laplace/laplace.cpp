#include <boost/random/exponential_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Laplace {
  static constexpr auto name = "laplace";
  static constexpr auto description = "Measurements with exponential tails on both sides";
  static constexpr std::array parameters{
      real("location", "the median", {0, 0.6}),
      positive("scale", "mean distance from the median", {1, 1})};

  double location, scale;
  explicit Laplace(Values values) : location(values[0]), scale(values[1]) {}

  static Support support() { return reals(); }
  double log_density(double x) const {
    return -std::abs(x - location) / scale - std::log(2 * scale);
  }
  double sample(Random& random) const {
    const double distance = boost::random::exponential_distribution()(random);
    return location + std::copysign(scale * distance, random.uniform() - 0.5);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Laplace)
