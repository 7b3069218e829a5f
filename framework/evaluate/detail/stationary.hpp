#pragma once

#include <multistage/evaluate/detail/forward.hpp>

namespace multistage {

/// `carry_forward` for a test of many small stages that has one schedule throughout, by solving for
/// what is to come from each cell. It gives no laws of the counts.
///
/// Nothing unless the test stops at both ends of a window that is many stages wide. One that
/// never stops above is taken to stay at `top` once it is there, unless the pass lets it escape.
std::optional<Flow> solve_stationary(PolicyReader& policy, Transitions& moves,
                                     std::size_t decisions, const Pass& pass, double top);

}  // namespace multistage
