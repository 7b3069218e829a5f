#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/design/detail/targets/targets.hpp>
#include <multistage/model/detail/goal.hpp>

namespace multistage {

Targets::Targets(const Problem& problem) : first_(first_with_error(problem)) {
  for (std::size_t i = first_; i < problem.hypotheses.size(); ++i)
    values_.push_back(problem.hypotheses[i].error_target.value());
}

std::vector<double> Targets::per_hypothesis(const PerTarget& numbers) const {
  std::vector<double> all(first_);
  all.insert(all.end(), numbers.begin(), numbers.end());
  return all;
}

double Targets::priced(const PerTarget& multipliers) const {
  return std::inner_product(values_.begin(), values_.end(), multipliers.begin(), 0.0);
}

PerTarget Targets::excesses(const Performance& performance) const {
  PerTarget result;
  for (std::size_t i = 0; i < size(); ++i)
    result.push_back(performance.hypotheses[hypothesis(i)].error.value - values_[i]);
  return result;
}

PerTarget Targets::misses_with(const Performance& performance, double margins) const {
  PerTarget result;
  for (std::size_t i = 0; i < size(); ++i) {
    const Estimate& error = performance.hypotheses[hypothesis(i)].error;
    result.push_back(std::max(-8.0, std::log((error.value + margins * error.error) / values_[i])));
  }
  return result;
}

PerTarget Targets::misses(const Performance& performance) const {
  return misses_with(performance, 0);
}

PerTarget Targets::worst_misses(const Performance& performance) const {
  const Method method = performance.method;
  return misses_with(performance, method == Method::simulation ? 3
                                  : method == Method::grid     ? 1
                                                               : 0);
}

double Targets::worst_miss(const Performance& performance) const {
  return std::ranges::max(worst_misses(performance));
}

}  // namespace multistage
