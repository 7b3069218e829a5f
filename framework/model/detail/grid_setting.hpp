#pragma once

#include <array>

#include <multistage/model/detail/grid_law.hpp>

namespace multistage {

/// What the kinds of GridLaw share.
struct GridSetting {
  const Walk& walk;
  Parameters truth;
  Grid grid;
  double tilt = 0;
  /// A likelihood ratio that has moved this far comes back with negligible probability.
  double reach = infinity;

  Splitter splitter(double spacing) const { return {spacing, tilt, reach}; }
  /// What splitting does to a smooth density's values at the nodes, whose sum is `total`: these
  /// shares keep the mean of exp(tilt * position), and add a sixth of a cell's variance.
  std::array<double, 3> spread(double spacing, double total) const;
};

/// From the exact law on the walk's lattice.
std::unique_ptr<GridLaw> make_split_lattice(const GridSetting& setting);
/// From the model's density of the sum.
std::unique_ptr<GridLaw> make_integrated_sum(const GridSetting& setting);
/// From the density of one observation alone.
std::unique_ptr<GridLaw> make_convolved(const GridSetting& setting);

}  // namespace multistage
