#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/design/best_size.hpp>

namespace multistage {

Count best_size(const std::function<double(Count)>& risk, const Valley& valley, int trials) {
  const Count start = std::clamp<Count>(std::llround(valley.guess), 1, largest_stage);
  std::map<Count, double> risks;
  Count best = start;
  const auto attempt = [&](Count size) {
    const double value = risks[size] = risk(size);
    if (value < risks[best] || (value == risks[best] && size < best)) best = size;
    return value;
  };
  attempt(start);
  const double clearly = valley.jagged ? 1.06 : 1.03;
  const double ratio = 1 + valley.dip_width;
  for (Count size = start; size > 1;) {
    size = static_cast<Count>(size / ratio);
    if (attempt(size) > clearly * risks[best] || size * 8 < best) break;
  }
  for (Count size = start; size < largest_stage / 2;) {
    size = static_cast<Count>(size * ratio) + 1;
    const double risen = size < valley.last_dip ? 2 : clearly;
    if (!(attempt(size) <= risen * risks[best]) ||
        size > std::max<double>(best * 8, valley.last_dip))
      break;
  }
  for (; trials > 0; --trials) {
    // A gap is as promising as its better end, less what the risk could fall within it.
    double least_hope = 0;
    Count chosen = 0;
    for (auto low = risks.begin(), high = std::next(low); high != risks.end(); low = high++) {
      const Count gap = high->first - low->first;
      const double width = static_cast<double>(gap) / high->first / valley.dip_width;
      const double fall =
          valley.jagged ? std::min(0.2, 12.0 / high->first) + 0.09 * width : 0.05 * width * width;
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
