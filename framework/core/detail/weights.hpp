#pragma once

#include <span>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage {

/// Non-negative numbers on consecutive integers, from `first`; zero elsewhere.
struct Weights {
  Count first = 0;
  std::vector<double> values;

  Count size() const { return static_cast<Count>(values.size()); }
  /// One past the last index.
  Count end() const { return first + size(); }
  double& operator[](Count index) { return values[index - first]; }
  double operator[](Count index) const { return values[index - first]; }

  std::size_t footprint() const { return sizeof(double) * values.size(); }

  double total() const;
  /// Grows, if need be, to hold the indices [from, to).
  void cover(Count from, Count to);
  /// Removes values below `cutoff` from both ends, and returns their sum.
  double trim(double cutoff);
  /// Scales the values to sum to 1.
  void normalise();

  /// Adds the convolution of `kernel` with `source`, whose first value is at `source_first`.
  void add_convolution(Count source_first, std::span<const double> source, const Weights& kernel);
};

/// The law of a sum of `size` terms is convolved from those of this many and of the rest. Taking
/// the lowest bit makes neighbouring sizes cheap, and the result the same whatever was asked
/// before.
inline Count first_part(Count size) {
  const Count lowest_bit = size & -size;
  return lowest_bit == size ? size / 2 : lowest_bit;
}

}  // namespace multistage
