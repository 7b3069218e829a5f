#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include <multistage/model/statistic.hpp>

namespace multistage {

/// The root of a falling function, by secant steps from `x` that start with this slope and stay
/// within what is known. If `range` has none, the search ends near an end of it. The function was
/// last called at the result.
inline double falling_root(const std::function<double(double)>& function, double x, Interval range,
                           double slope, double tolerance) {
  constexpr int max_steps = 40;
  constexpr double longest_step = 2;
  double value = function(x);
  for (int steps = 0;
       std::abs(value) > tolerance && range.to - range.from > tolerance && steps < max_steps;
       ++steps) {
    (value > 0 ? range.from : range.to) = x;
    double next = x - value / slope;
    if (!(next > range.from && next < range.to)) next = (range.from + range.to) / 2;
    next = std::clamp(next, x - longest_step, x + longest_step);
    const double found = function(next);
    slope = (found - value) / (next - x);
    x = next;
    value = found;
  }
  return x;
}

}  // namespace multistage
