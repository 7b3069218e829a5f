#pragma once

#include <span>
#include <vector>

#include <multistage/evaluate/performance.hpp>

namespace multistage::simulation {

/// Counts of whole numbers from `least` upwards, in bounded memory: bins double in width as larger
/// numbers come. The outcome does not depend on the order of adding or merging.
class Histogram {
 public:
  explicit Histogram(Count least) : least_(least) {}

  void add(Count value, Count times);
  /// Adds each of `values`, which are whole.
  void add(std::span<const double> values);
  void merge(const Histogram& other);

  /// With the error that the Dvoretzky-Kiefer-Wolfowitz inequality gives at 95% confidence.
  Distribution distribution() const;

 private:
  static constexpr Count max_bins = 1 << 14;

  Count bin_of(Count value) const { return (value - least_ + (Count{1} << shift_) - 1) >> shift_; }
  Count top_of(Count bin) const;
  void extend_to(Count value);

  Count least_;
  Count greatest_ = 0;
  int shift_ = 0;  ///< log2 of a bin's width.
  std::vector<Count> counts_;
};

}  // namespace multistage::simulation
