#pragma once

#include <vector>

#include <multistage/policy/limits.hpp>

namespace multistage {

/// How far apart the numbers of observations are at which a backward induction may look.
struct RowSpacing {
  double spacing = 0;  ///< Up to `typical` observations; 0 for every number that the limits allow.
  /// Few tests go far past this, so beyond it the spacing grows as the square of the number.
  double typical = 1;
  /// A stage size that should lead from one row exactly to another, such as a limit that binds.
  std::optional<Count> period;
};

/// Rising numbers of observations that the limits allow, from a first stage up to `last`.
std::vector<Count> row_totals(const Limits& limits, Count last, const RowSpacing& rows);

}  // namespace multistage
