#include <random>

#include <boost/random/poisson_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct NegativeBinomial {
  static constexpr auto name = "negative-binomial";
  static constexpr auto description = "Failures before a number of successes; overdispersed counts";
  static constexpr std::array parameters{
      positive("successes", "successes awaited; need not be whole", {3, 3}),
      probability("p", "chance that a trial succeeds", {0.4, 0.5})};

  double successes, p;
  explicit NegativeBinomial(Values values) : successes(values[0]), p(values[1]) {}

  static Support support() { return whole_numbers(); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log1p(-p); }
  double log_partition() const { return -successes * std::log(p); }
  double log_base(double x) const {
    return log_gamma(x + successes) - log_gamma(successes) - log_gamma(x + 1);
  }
  Moments statistic_moments() const {
    const double mean = successes * (1 - p) / p;
    return {mean, mean / p};
  }
  /// With many successes, the terms of the exponential form cancel.
  double log_density(double x) const { return sum_log_density(1, x); }

  double sum_log_density(double size, double sum) const {
    return negative_binomial_log_mass(sum, size * successes, p);
  }
  /// A Poisson count whose mean is gamma. With few successes that mean can underflow.
  double sample_sum(double size, Random& random) const {
    const double mean = std::gamma_distribution(size * successes, (1 - p) / p)(random);
    return mean > 0 ? boost::random::poisson_distribution<std::int64_t>(mean)(random) : 0;
  }
};

}  // namespace

MULTISTAGE_PLUGIN(NegativeBinomial)
