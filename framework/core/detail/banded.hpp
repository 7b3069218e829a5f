#pragma once

#include <span>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage {

/// The equations x = b + P x, where P is a banded matrix of chances that a walk leaves in the end.
/// I - P is then an M-matrix, so elimination needs no pivoting, and keeps small values accurate.
class BandedSystem {
 public:
  /// P reaches `lower` places below its diagonal and `upper` above. There are `sides` vectors b.
  BandedSystem(Count count, Count lower, Count upper, std::size_t sides);

  /// Adds to the row of P that is being written, at this distance from its diagonal.
  void add(Count offset, double chance) { row_[lower_ + offset] += chance; }
  /// Ends row `index`, whose b are `right`. Rows come in rising order; x is 0 in any that is left
  /// out.
  void finish_row(Count index, std::span<const double> right);
  /// x for each b.
  std::vector<std::vector<double>> solve() &&;

  /// In multiplications.
  static double work(Count count, Count lower, Count upper) {
    return count * (lower + 1.0) * (upper + 20.0);
  }

 private:
  std::span<double> upper_row(Count index) {
    return std::span(factors_).subspan(index * upper_, upper_);
  }

  Count count_;
  Count lower_;
  Count upper_;
  std::vector<double> row_;
  std::vector<double> factors_;  ///< Each eliminated row, over its diagonal and negated.
  std::vector<std::vector<double>> solutions_;
};

}  // namespace multistage
