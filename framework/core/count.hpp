#pragma once

#include <cstdint>
#include <limits>

namespace multistage {

/// A number of observations, stages or runs, or an index on a grid.
using Count = std::int64_t;

/// No stage is larger than this, so that totals stay exact in a double.
inline constexpr Count largest_stage = 1'000'000'000;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace multistage
