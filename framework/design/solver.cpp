#include <algorithm>

#include <multistage/design/solver.hpp>

namespace multistage {

SizeRange useful_sizes(const Limits& limits, const Costs& costs, Count taken) {
  SizeRange range{limits.smallest(), limits.largest(taken), limits.multiple_of};
  if (costs.stage == 0 && !limits.max_stages) {
    // A larger stage could be cut in two for nothing.
    range.largest = std::min(range.largest, 2 * range.smallest - range.step);
  }
  return range;
}

double typical_stage(const Judge& judge, const Limits& limits) {
  const Costs& costs = judge.problem().costs;
  const double observations = judge.typical_observations();
  double size = std::sqrt(2 * observations * costs.stage / costs.observation);
  // Over a long way, stages that vary are far fewer than equal ones.
  size *= std::sqrt(std::max(1.0, evidence_needed(judge.problem()) / 40));
  if (limits.max_stages) size = std::max(size, observations / *limits.max_stages);
  return std::clamp<double>(std::min(size, observations), limits.smallest(), limits.largest());
}

}  // namespace multistage
