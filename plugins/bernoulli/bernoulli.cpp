#include <boost/random/binomial_distribution.hpp>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Bernoulli {
  static constexpr auto name = "bernoulli";
  static constexpr auto description = "Success (1) or failure (0)";
  static constexpr std::array parameters{probability("p", "chance of a success", {0.2, 0.4})};

  double p;
  explicit Bernoulli(Values values) : p(values[0]) {}

  static Support support() { return whole_numbers(0, 1); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return std::log(p) - std::log1p(-p); }
  double log_partition() const { return -std::log1p(-p); }
  Moments statistic_moments() const { return {p, p * (1 - p)}; }
  double sample(Random& random) const { return static_cast<int>(random.uniform() < p); }

  double sum_log_density(double size, double sum) const {
    return binomial_log_mass(sum, size - sum, p);
  }
  double sample_sum(double size, Random& random) const {
    return boost::random::binomial_distribution(static_cast<std::int64_t>(size), p)(random);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Bernoulli)
