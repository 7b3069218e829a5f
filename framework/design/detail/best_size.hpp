#pragma once

#include <functional>

#include <multistage/core/count.hpp>

namespace multistage {

/// What is known of the risk as a function of a stage size. It falls and then rises, but near its
/// least it may have a local minimum for each likely number of stages.
struct RiskShape {
  double guess = 1;
  double last_minimum = 0;     ///< No local minimum lies beyond this size.
  double minimum_width = 0.3;  ///< Of a local minimum, as a fraction of the size.
  bool jagged = false;         ///< As with counts: neighbouring sizes can differ by some per cent.
};

/// The size with the least risk found. Scans outwards from the guess until the risk has clearly
/// risen, then spends up to `trials` more in the most promising gaps.
Count best_size(const std::function<double(Count)>& risk, const RiskShape& shape, int trials);

}  // namespace multistage
