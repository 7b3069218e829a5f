#include <boost/random/negative_binomial_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Geometric {
  static constexpr auto name = "geometric";
  static constexpr auto description = "Failures before the first success";
  static constexpr std::array parameters{
      probability("p", "chance that a trial succeeds", {0.3, 0.45})};

  double p;
  explicit Geometric(Values values) : p(values[0]) {}

  static Support support() { return whole_numbers(); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log1p(-p); }
  double log_partition() const { return -std::log(p); }
  Moments statistic_moments() const { return {(1 - p) / p, (1 - p) / (p * p)}; }
  double sample(Random& random) const {
    return std::floor(std::log(random.uniform()) / std::log1p(-p));
  }

  double sum_log_density(double size, double sum) const {
    return negative_binomial_log_mass(sum, size, p);
  }
  double sample_sum(double size, Random& random) const {
    return boost::random::negative_binomial_distribution(static_cast<std::int64_t>(size),
                                                         p)(random);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Geometric)
