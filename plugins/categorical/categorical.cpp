#include <numeric>
#include <vector>

#include <multistage/sdk/plugin.hpp>

namespace {
using namespace multistage::sdk;

struct Categorical {
  static constexpr auto name = "categorical";
  static constexpr auto description = "One of several categories, numbered from 0";
  static constexpr std::array parameters{probabilities("probabilities", "chance of each category",
                                                       {0.5, 0.3, 0.2}, {0.3, 0.35, 0.35})};

  std::vector<double> cumulative, log_mass;

  explicit Categorical(Values chances) : cumulative(chances.size()) {
    std::partial_sum(chances.begin(), chances.end(), cumulative.begin());
    // As typed, the chances sum to 1 only to a few digits.
    const double total = cumulative.back();
    for (double& chance : cumulative) chance /= total;
    for (const double chance : chances) log_mass.push_back(std::log(chance / total));
  }

  Support support() const { return whole_numbers(0, log_mass.size() - 1); }
  double log_density(double x) const { return log_mass[static_cast<std::size_t>(x)]; }
  double sample(Random& random) const {
    const double u = random.uniform();
    // Among few categories, counting beats a search and its mispredicted branches.
    if (cumulative.size() > 32) return std::ranges::upper_bound(cumulative, u) - cumulative.begin();
    return std::transform_reduce(cumulative.begin(), cumulative.end(), 0, std::plus(),
                                 [u](double chance) { return static_cast<int>(chance <= u); });
  }
};

}  // namespace

MULTISTAGE_PLUGIN(Categorical)
