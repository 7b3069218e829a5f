#pragma once

#include <multistage/design/detail/looks/bayes_bounds.hpp>
#include <multistage/design/detail/looks/timings.hpp>

namespace multistage {

// Fixed looks on a lattice, where errors jump from one bound to the next.
//
// Take any multipliers l. A test that meets the targets costs at least its Lagrangian, cost + sum
// of l_i (error_i - target_i). That is the Bayes risk of its timing, less the priced targets, plus
// its regret: the mass that it stops or lets go on against the Bayes bounds, times what each unit
// of that loses. So timings are tried in the order of their Bayes risks, and bounds are searched
// depth first for as long as the regret leaves room to beat the best test found. Work is limited,
// so the result is not proven best.

/// The timings of least Bayes risk near `start`, with their risks, from the least up. The search
/// ends when the risk is well above `ceiling`, or the recursion's work reaches `max_work`.
std::vector<std::pair<double, Timing>> timings_by_risk(const BayesBounds::Setting& setting,
                                                       const Timings& timings, const Timing& start,
                                                       const ErrorPair& losses, double ceiling,
                                                       double max_work);

/// The cheapest test found that meets the targets, from a good timing and its multipliers.
std::optional<Looks> cheapest_whole_bounds(const BayesBounds::Setting& setting,
                                           const Timings& timings, const Timing& start,
                                           const ErrorPair& multipliers, double work);

}  // namespace multistage
