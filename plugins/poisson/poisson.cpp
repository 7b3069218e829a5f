#include <boost/random/poisson_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Poisson {
  static constexpr auto name = "poisson";
  static constexpr auto description = "Events in one unit of time or material";
  static constexpr std::array parameters{positive("rate", "mean events in a unit", {2, 3})};

  double rate;
  explicit Poisson(Values values) : rate(values[0]) {}

  static Support support() { return whole_numbers(); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log(rate); }
  double log_partition() const { return rate; }
  static double log_base(double x) { return -log_gamma(x + 1); }
  Moments statistic_moments() const { return {rate, rate}; }
  /// At a high rate, the terms of the exponential form cancel.
  double log_density(double x) const { return poisson_log_mass(x, rate); }

  double sum_log_density(double size, double sum) const {
    return poisson_log_mass(sum, size * rate);
  }
  double sample_sum(double size, Random& random) const {
    return boost::random::poisson_distribution<std::int64_t>(size * rate)(random);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Poisson)
