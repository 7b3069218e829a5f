#pragma once

#include <functional>
#include <vector>

#include <multistage/design/detail/looks/recursion.hpp>
#include <multistage/design/fixed_looks.hpp>

namespace multistage {

// Bounds that spend set errors by each look (Lan and DeMets 1983).

/// The share of `error` that a spending function has spent by this share of the greatest size.
double error_spent(const Boundary& function, double error, double share);

/// Errors are spent up to this share of their targets, so that the last digits of an evaluation do
/// not pass them.
inline constexpr double under_target = 1 - 2e-5;

/// The errors that may have been spent by each look. The first is for one side.
using Spent = std::vector<ErrorPair>;

/// Follows the test whose bounds spend these, but for the first few, which are `kept`. With
/// `efficacy`, that gives the upper bounds instead, and what they spend is written into `spent`.
Looks spend(LookRecursion& recursion, const Timing& timing, Spent& spent,
            const std::function<double(Count)>& efficacy = {},
            const std::vector<LookBounds>& kept = {});

/// The test `looks` of a spending design, after the look numbered `look`, from 1, has come at
/// another number of observations. Earlier looks keep their bounds, and later ones their places.
/// The last spends all that is left, however far it is from the planned size.
FixedLooks spend_again(const Walk& walk, const FixedLooks& looks, const Spending& spending,
                       double level, bool binding, Count look, Count observations);

}  // namespace multistage
