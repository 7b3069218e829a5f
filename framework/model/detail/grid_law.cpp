#include <multistage/model/detail/grid_setting.hpp>

namespace multistage {

std::array<double, 3> GridSetting::spread(double spacing, double total) const {
  const double half_step_factor = std::exp(tilt * spacing / 2);
  const double down = half_step_factor / 12 / total;
  const double up = 1 / half_step_factor / 12 / total;
  return {down, 1 / total - down - up, up};
}

bool needs_convolving(const Walk& walk) {
  return !walk.lattice() && !(walk.statistic().on_sum() && walk.problem().model->has_sum_law());
}

std::unique_ptr<GridLaw> make_grid_law(const Walk& walk, const Parameters& truth,
                                       const Grid& grid) {
  const Problem& problem = walk.problem();
  GridSetting setting{walk, truth, grid};
  if (walk.is_log_ratio()) {
    if (truth == problem.hypotheses[0].parameters) setting.tilt = 1;
    if (truth == problem.hypotheses[1].parameters) setting.tilt = -1;
    setting.reach = 2 * evidence_needed(problem) + 60;
  }
  setting.tilt = grid.tilt.value_or(setting.tilt);
  setting.reach = grid.reach.value_or(setting.reach);
  if (walk.lattice()) return make_split_lattice(setting);
  return needs_convolving(walk) ? make_convolved(setting) : make_integrated_sum(setting);
}

}  // namespace multistage
