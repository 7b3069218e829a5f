#pragma once

#include <multistage/design/solver.hpp>

namespace multistage {

/// How finely a Chain is solved.
struct ChainGrid {
  double spacing = 1;
  bool exact = false;      ///< Every position is a node.
  double slack = 0;        ///< See `search_sizes`.
  bool held_back = false;  ///< By the work allowed, from meeting the tolerance.
  double work = 0;
};

/// Chooses grids for one problem.
class ChainGrids {
 public:
  ChainGrids(const Judge& judge, const Limits& limits);

  /// Throws InputError if even a coarse grid would take too long.
  ChainGrid for_tolerance(double tolerance) const;
  /// The spacing, near the one wanted, that best fits the lattice or the boundary.
  ChainGrid fitted(double spacing) const;

 private:
  double work(const ChainGrid& grid) const;

  const Judge& judge_;
  Limits limits_;
  double stage_;     ///< A typical size.
  double stage_sd_;  ///< Of the move in such a stage.
  double width_;     ///< Of the window, roughly.
};

}  // namespace multistage
