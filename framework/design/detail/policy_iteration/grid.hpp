#pragma once

#include <multistage/design/detail/solver.hpp>

namespace multistage {

/// How finely a DecisionProcess is solved.
struct PositionGrid {
  double spacing = 1;
  bool exact = false;            ///< Every position is a node.
  double slack = 0;              ///< See `search_sizes`.
  bool is_work_limited = false;  ///< By the work allowed, from meeting the tolerance.
  double tail_margin = 0;        ///< See DecisionProcess.
  double work = 0;
  /// Any test can round its totals up to multiples of their step, for the price of less than one.
  SizeRange sizes;
};

/// Chooses grids for one problem.
class PositionGrids {
 public:
  PositionGrids(const CandidateEvaluator& evaluator, const Limits& limits);

  /// Throws InputError if even a coarse grid would take too long.
  PositionGrid for_accuracy(const Accuracy& accuracy) const;
  /// The spacing, near the one wanted, that best fits the lattice or the boundary.
  PositionGrid fitted(double spacing) const;

 private:
  /// The sizes, thinned as far as costs no more than this share of the observations.
  SizeRange thinned(double share) const;
  /// Of the move in a typical stage.
  double stage_sd(const SizeRange& sizes) const {
    return step_scale_ * std::sqrt(std::max<double>(stage_, sizes.smallest));
  }
  double tail_margin_for(double tolerance) const;
  double work(const PositionGrid& grid) const;

  const CandidateEvaluator& evaluator_;
  Limits limits_;
  double stage_;              ///< A typical size.
  double step_scale_;         ///< Of the move that one observation makes.
  bool is_lopsided_ = false;  ///< Sampling is free under one hypothesis.
  double width_;              ///< Of the window, roughly.
};

}  // namespace multistage
