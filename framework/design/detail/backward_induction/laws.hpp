#pragma once

#include <multistage/core/detail/size_cache.hpp>
#include <multistage/evaluate/detail/axis.hpp>

namespace multistage {

/// A distribution under which errors or sampling are paid for. The hypotheses come first.
struct Component {
  Parameters parameters;
  Statistic::Line line;  ///< Its log-likelihood.
  double paid = 0;       ///< Its share of the sampling cost.
  /// For a lower bound, splitting keeps the mass of the components with the least and the greatest
  /// slope. This one loses at most the share `mass_loss` times the square of the spacing.
  double mass_loss = 0;
  double tilt = 0;  ///< Of the Splitter that does so.
};

std::vector<Component> components_of(const Walk& walk);

/// How many cells one stage moves the walk, under each component.
struct ComponentLaws {
  std::vector<Weights> of;

  std::size_t footprint() const { return 8 * of.size() * of[0].values.size(); }

  /// On a grid, laws that are `for_bound` can only lower the risk; the others come as near as they
  /// can to the true ones. The walk and the components must outlive the builder.
  static SharedSizeCache<ComponentLaws>::Builder builder(const Walk& walk,
                                                         std::span<const Component> components,
                                                         const Axis& axis, const Grid& grid,
                                                         bool for_bound);
};

}  // namespace multistage
