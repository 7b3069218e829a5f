#pragma once

#include <multistage/design/solver.hpp>

namespace multistage {

/// How finely a Chain is solved.
struct ChainGrid {
  double spacing = 1;
  bool exact = false;      ///< Every position is a node.
  double slack = 0;        ///< See `search_sizes`.
  bool held_back = false;  ///< By the work allowed, from meeting the tolerance.
  double remote = 0;       ///< See Chain.
  double work = 0;
  /// Any test can round its totals up to multiples of their step, for the price of less than one.
  SizeRange sizes;
};

/// Chooses grids for one problem.
class ChainGrids {
 public:
  ChainGrids(const Judge& judge, const Limits& limits);

  /// Throws InputError if even a coarse grid would take too long.
  ChainGrid for_accuracy(const Accuracy& accuracy) const;
  /// The spacing, near the one wanted, that best fits the lattice or the boundary.
  ChainGrid fitted(double spacing) const;

 private:
  /// The sizes, thinned as far as costs no more than this share of the observations.
  SizeRange thinned(double share) const;
  /// Of the move in a typical stage.
  double stage_sd(const SizeRange& sizes) const {
    return step_sd_ * std::sqrt(std::max<double>(stage_, sizes.smallest));
  }
  double work(const ChainGrid& grid) const;

  const Judge& judge_;
  Limits limits_;
  double stage_;              ///< A typical size.
  double step_sd_;            ///< Of the move that one observation makes.
  bool is_lopsided_ = false;  ///< Sampling is free under one hypothesis.
  double width_;              ///< Of the window, roughly.
};

}  // namespace multistage
