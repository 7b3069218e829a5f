#include <random>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Exponential {
  static constexpr auto name = "exponential";
  static constexpr auto description = "Lifetimes or waiting times with a constant hazard";
  static constexpr std::array parameters{
      positive("rate", "events in a unit of time; 1 / mean", {1, 1.5})};

  double rate;
  explicit Exponential(Values values) : rate(values[0]) {}

  static Support support() { return reals(0); }
  static double statistic(double x) { return x; }
  double natural_parameter() const { return -rate; }
  double log_partition() const { return -std::log(rate); }
  Moments statistic_moments() const { return {1 / rate, 1 / (rate * rate)}; }
  double sample(Random& random) const { return -std::log(random.uniform()) / rate; }

  double sum_log_density(double size, double sum) const {
    return gamma_log_density(sum, size, rate);
  }
  double sample_sum(double size, Random& random) const {
    return std::gamma_distribution(size, 1 / rate)(random);
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Exponential)
