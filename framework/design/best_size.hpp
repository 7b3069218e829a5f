#pragma once

#include <functional>

#include <multistage/core/count.hpp>

namespace multistage {

/// The size with the least risk found, where the risk has one broad valley. Scans outwards from
/// `guess` until the risk has clearly risen, then spends up to `trials` more between the sizes
/// scanned. If `jagged`, as with counts, it looks into every gap near the valley's floor.
Count best_size(const std::function<double(Count)>& risk, double guess, bool jagged, int trials);

}  // namespace multistage
