#pragma once

#include <cstdint>
#include <limits>

namespace multistage {

/// A number of observations, stages or runs, or an index on a grid.
using Count = std::int64_t;

/// No stage is larger than this, so that totals stay exact in a double.
inline constexpr Count largest_stage = 1'000'000'000;

/// The least multiple of `unit` that is not below `value`, which must not be negative.
constexpr Count round_up(Count value, Count unit) { return (value + unit - 1) / unit * unit; }

inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace multistage
