#pragma once

#include <algorithm>
#include <cmath>

#include <multistage/core/count.hpp>

namespace multistage {

/// Lays an interval of a parameter's values along all the numbers, its *places*: by the logit if it
/// has two ends, by the log if it has one, and otherwise as it is.
struct ParameterScale {
  double lower = -infinity;
  double upper = infinity;

  bool is_bounded() const { return std::isfinite(lower) || std::isfinite(upper); }
  bool contains(double value) const { return value > lower && value < upper; }

  /// An infinite place is an end.
  double value_at(double place) const {
    if (std::isfinite(lower) && std::isfinite(upper))
      return lower + (upper - lower) / (1 + std::exp(-place));
    if (std::isfinite(lower)) return lower + std::exp(place);
    return std::isfinite(upper) ? upper - std::exp(-place) : place;
  }

  double place_of(double value) const {
    const auto log_distance = [&](double end) {
      return std::isfinite(end) ? std::log(std::max(std::abs(value - end), 1e-300)) : 0;
    };
    return is_bounded() ? log_distance(lower) - log_distance(upper) : value;
  }

  /// Of the value, against the place.
  double slope_at(double value) const {
    return is_bounded() ? 1 / (1 / (value - lower) + 1 / (upper - value)) : 1;
  }
};

}  // namespace multistage
