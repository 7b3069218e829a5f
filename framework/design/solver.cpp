#include <algorithm>

#include <multistage/design/solver.hpp>
#include <multistage/evaluate/truths.hpp>

namespace multistage {

std::unique_ptr<Solver> make_solver(const Judge& judge, const Limits& limits) {
  const bool position_suffices = Truths(judge.problem(), {}).size() <= 2 && !limits.max_total;
  return position_suffices ? make_chain_solver(judge, limits) : make_row_solver(judge, limits);
}

SizeRange first_sizes(const Limits& limits) {
  return {limits.first_stage.value_or(limits.smallest()),
          limits.first_stage.value_or(limits.largest()), limits.multiple_of};
}

SizeRange useful_sizes(const Limits& limits, const Costs& costs) {
  SizeRange range{limits.smallest(), limits.largest(), limits.multiple_of};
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
