#pragma once

#include <multistage/design/detail/targets/knapsack.hpp>

namespace multistage {

/// The cost of a choice, and then what it uses of each budget.
Item total_of(const Groups& groups, const Choice& choice);

/// Exchanges one or two items at a time, first until the choice keeps within the budgets and then
/// while that lowers its cost. Returns whether it ends within them. Adds to `work`.
bool polish(const Groups& groups, std::span<const double> budgets, std::span<const double> prices,
            Choice& choice, double& work);

}  // namespace multistage
