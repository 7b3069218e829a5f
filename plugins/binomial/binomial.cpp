#include <stdexcept>

#include <boost/random/binomial_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Binomial {
  static constexpr auto name = "binomial";
  static constexpr auto description = "Successes in a fixed number of trials";
  static constexpr std::array parameters{
      positive_integer("trials", "trials in one observation", {5, 5}),
      probability("p", "chance that a trial succeeds", {0.2, 0.3})};

  double trials, p;
  explicit Binomial(Values values) : trials(values[0]), p(values[1]) {}

  Support support() const { return whole_numbers(0, trials); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log(p) - std::log1p(-p); }
  double log_partition() const { return -trials * std::log1p(-p); }
  double log_base(double x) const {
    return log_gamma(trials + 1) - log_gamma(x + 1) - log_gamma(trials - x + 1);
  }
  Moments statistic_moments() const { return {trials * p, trials * p * (1 - p)}; }
  /// With many trials, the terms of the exponential form cancel.
  double log_density(double x) const { return sum_log_density(1, x); }

  double sum_log_density(double size, double sum) const {
    return binomial_log_mass(sum, size * trials - sum, p);
  }
  double sample_sum(double size, Random& random) const {
    if (size * trials > 0x1p53) throw std::range_error("more than 2^53 trials cannot be counted");
    return boost::random::binomial_distribution(static_cast<std::int64_t>(size * trials),
                                                p)(random);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Binomial)
