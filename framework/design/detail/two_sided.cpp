#include <multistage/design/detail/two_sided.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {

Design design_on_both_sides(const Problem& problem,
                            const std::function<Design(const Problem&)>& make) {
  if (problem.sides == 1) return make(problem);
  Design design = make(both_sides(problem));
  std::vector<WeightedParameters> points = std::move(design.problem.minimize_at);
  design.problem = problem;
  design.problem.minimize_at = std::move(points);
  design.performance = merge_sides(std::move(design.performance));
  if (auto& penalties = design.implied_penalties; !penalties.empty())
    penalties = {penalties[0], (penalties[1] + penalties[2]) / 2};
  return design;
}

}  // namespace multistage
