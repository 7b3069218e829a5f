#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/design/detail/best_size.hpp>

namespace multistage {
namespace {

// These only guide the search, which claims no more than the best size found.

/// A risk this many times the least found is past the local minima, which differ by less.
constexpr double clear_rise = 1.03;
constexpr double clear_rise_if_jagged = 1.06;
/// The scan goes no further than this factor from the best size.
constexpr Count widest_scan = 8;

/// The share by which the risk could fall between two sizes that are `width` local minima apart.
double possible_fall(double width, Count size, bool jagged) {
  // With counts, one more observation can move a critical value, which matters more in a small
  // stage. Otherwise the risk is a parabola about its minimum.
  return jagged ? std::min(0.2, 12.0 / size) + 0.09 * width : 0.05 * width * width;
}

}  // namespace

Count best_size(const std::function<double(Count)>& risk, const RiskShape& shape, int trials) {
  const Count start = std::clamp<Count>(std::llround(shape.guess), 1, largest_stage);
  std::map<Count, double> risks;
  Count best = start;
  const auto attempt = [&](Count size) {
    const double value = risks[size] = risk(size);
    if (value < risks[best] || (value == risks[best] && size < best)) best = size;
    return value;
  };
  attempt(start);
  const double clearly = shape.jagged ? clear_rise_if_jagged : clear_rise;
  const double ratio = 1 + shape.minimum_width;
  for (Count size = start; size > 1;) {
    size = static_cast<Count>(size / ratio);
    if (attempt(size) > clearly * risks[best] || size * widest_scan < best) break;
  }
  for (Count size = start; size < largest_stage / 2;) {
    size = static_cast<Count>(size * ratio) + 1;
    const double risen = size < shape.last_minimum ? 2 : clearly;
    if (!(attempt(size) <= risen * risks[best]) ||
        size > std::max<double>(best * widest_scan, shape.last_minimum))
      break;
  }
  for (; trials > 0; --trials) {
    // A gap is as promising as its better end, less what the risk could fall within it.
    double least_hope = 0;
    Count chosen = 0;
    for (auto low = risks.begin(), high = std::next(low); high != risks.end(); low = high++) {
      const Count gap = high->first - low->first;
      const double width = static_cast<double>(gap) / high->first / shape.minimum_width;
      const double fall = possible_fall(width, high->first, shape.jagged);
      const double hope = std::min(low->second, high->second) / risks[best] - 1 - fall;
      if (gap > 1 && hope < least_hope)
        std::tie(least_hope, chosen) = std::pair(hope, low->first + gap / 2);
    }
    if (chosen == 0) break;
    attempt(chosen);
  }
  return best;
}

}  // namespace multistage
