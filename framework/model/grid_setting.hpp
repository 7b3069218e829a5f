#pragma once

#include <multistage/model/grid_law.hpp>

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
};

/// From the model's density of the sum.
std::unique_ptr<GridLaw> make_integrated_sum(const GridSetting& setting);
/// From the density of one observation alone.
std::unique_ptr<GridLaw> make_convolved(const GridSetting& setting);

}  // namespace multistage
