#pragma once

#include <span>
#include <vector>

#include <multistage/evaluate/performance.hpp>

namespace multistage {

/// A number for each hypothesis that has an error target, in their order.
using PerTarget = std::vector<double>;

/// The error targets of a problem.
class Targets {
 public:
  explicit Targets(const Problem& problem);

  std::size_t size() const { return values_.size(); }
  double operator[](std::size_t target) const { return values_[target]; }
  std::size_t hypothesis(std::size_t target) const { return first_ + target; }
  /// With 0 for a hypothesis that has no target.
  std::vector<double> per_hypothesis(const PerTarget& numbers) const;

  /// The sum of the multipliers times the targets.
  double priced(const PerTarget& multipliers) const;
  /// The errors less the targets.
  PerTarget excesses(const Performance& performance) const;
  /// The log of each error over its target, and no less than -8.
  PerTarget misses(const Performance& performance) const;
  /// The same, with each error's bound, or three standard errors, added.
  PerTarget worst_misses(const Performance& performance) const;
  /// The greatest of those. The targets are met if it is not above 0.
  double worst_miss(const Performance& performance) const;

 private:
  PerTarget misses_with(const Performance& performance, double margins) const;

  std::size_t first_;
  PerTarget values_;
};

}  // namespace multistage
