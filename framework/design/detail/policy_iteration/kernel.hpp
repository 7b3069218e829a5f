#pragma once

#include <cstdint>
#include <vector>

#include <multistage/core/detail/size_cache.hpp>
#include <multistage/model/detail/grid_law.hpp>

namespace multistage {

/// The law of one stage's move along a DecisionProcess, in the process's own scale: for a
/// likelihood ratio, the geometric mean of the masses under the two hypotheses.
class TransitionKernel {
 public:
  /// The moves from `from` up to `to`, and the chances of the others.
  struct Part {
    std::span<const double> weights;
    Count first = 0;                        ///< The first move, if they are consecutive.
    const std::int32_t* offsets = nullptr;  ///< Otherwise each move.
    double below = 0;                       ///< Under the last hypothesis.
    double above = 0;                       ///< Under the first.

    Count offset(std::size_t term) const {
      return offsets != nullptr ? offsets[term] : first + static_cast<Count>(term);
    }
  };

  /// Of a crossing.
  explicit TransitionKernel(const SparseLaw& law);
  /// Of a likelihood ratio, from its laws under the two hypotheses.
  TransitionKernel(const SparseLaw& first, const SparseLaw& second, double spacing);

  /// Both are multiples of block_width.
  Part part(Count from, Count to) const;
  /// The weight of not moving.
  double staying() const { return staying_; }
  std::size_t footprint() const {
    return 8 * weights_.size() + 4 * offsets_.size() + 24 * marks_.size();
  }

  static SharedSizeCache<TransitionKernel>::Builder builder(const Walk& walk, const Grid& grid);

 private:
  /// At a multiple of block_width.
  struct Mark {
    std::size_t term = 0;
    double below = 0;
    double above = 0;
  };

  void lay_out(const SparseLaw& terms, std::span<const double> under_first,
               std::span<const double> under_last);

  std::vector<double> weights_;
  std::vector<std::int32_t> offsets_;
  Count first_ = 0;
  Count first_mark_ = 0;  ///< In blocks.
  std::vector<Mark> marks_;
  double staying_ = 0;
};

/// Rounds down to whole blocks.
inline Count block_of(Count node) { return node >> 5; }

}  // namespace multistage
