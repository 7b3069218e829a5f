#pragma once

#include <functional>

#include <multistage/core/count.hpp>

namespace multistage {

/// What is known of the risk as a function of a stage size: one broad valley, whose floor may have
/// a dip for each likely number of stages.
struct Valley {
  double guess = 1;
  double last_dip = 0;     ///< No dip lies beyond this size.
  double dip_width = 0.3;  ///< As a fraction of the size.
  bool jagged = false;     ///< As with counts: neighbouring sizes can differ by some per cent.
};

/// The size with the least risk found. Scans outwards from the guess until the risk has clearly
/// risen, then spends up to `trials` more in the most promising gaps.
Count best_size(const std::function<double(Count)>& risk, const Valley& valley, int trials);

}  // namespace multistage
