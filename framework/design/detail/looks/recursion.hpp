#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include <multistage/core/detail/size_cache.hpp>
#include <multistage/evaluate/detail/axis.hpp>
#include <multistage/policy/fixed_looks.hpp>

namespace multistage {

/// The number of observations by each look.
using Timing = std::vector<Count>;

/// A number for the null, and one for the second hypothesis.
using ErrorPair = std::array<double, 2>;

inline ErrorPair error_targets(const Problem& problem) {
  return {*problem.hypotheses[0].error_target, *problem.hypotheses[1].error_target};
}

/// A test of fixed looks, and how it does by a LookRecursion.
struct Looks {
  Timing timing;
  std::vector<LookBounds> bounds;
  double cost = 0;
  /// In a two-sided test the second is that of the worse side, and counts rejecting on the wrong
  /// side.
  ErrorPair errors{};
};

/// The recursion of Armitage, McPherson and Rowe (1969): the mass that a look does not stop is
/// convolved with the law of the next stage.
///
/// A bound that falls inside a cell takes a share of it: in proportion on a lattice, as a
/// randomised test would, and on a grid by the cubic convolution kernel, which errs by the
/// fourth power of the spacing. One thread at a time.
class LookRecursion {
 public:
  /// A distribution under which the test is followed. The hypotheses come first.
  struct Truth {
    Statistic::Line line;  ///< Its log-likelihood.
    double paid = 0;       ///< Its share of the sampling cost.
    Moments step;
    std::function<Weights(Count size)> law;  ///< Of the cells that a stage moves.
  };
  /// A stage's law, with the mass before each of its values, and from each on.
  struct Law : Weights {
    std::vector<double> before;
    std::vector<double> from;
  };
  /// For each truth, the mass that has reached a look.
  using Masses = std::vector<Weights>;
  using PlaceBounds = std::function<LookBounds(std::size_t look, const Masses&)>;

  /// If futility is not `binding`, one more truth is added: the null, ignoring stops for futility.
  LookRecursion(const Axis& axis, std::vector<Truth> truths, std::size_t hypotheses,
                const Costs& costs, bool binding, double cutoff, double work_per_law_cell);

  /// On the walk's lattice if its step is at least `spacing`, and otherwise on a grid of that
  /// spacing. With a `cutoff_share` under 1 it keeps lighter tails than a design needs.
  static LookRecursion of(const Walk& walk, double spacing, Count typical_stage, bool binding,
                          double cutoff_share = 1);

  const Axis& axis() const { return axis_; }
  const Costs& costs() const { return costs_; }
  const std::vector<Truth>& truths() const { return truths_; }
  bool is_two_sided() const { return hypotheses_ == 3; }
  /// The truth under which the type I error is counted.
  std::size_t null() const { return binding_ ? 0 : truths_.size() - 1; }
  bool ignores_futility(std::size_t truth) const { return !binding_ && truth == null(); }
  /// The hypothesis that is accepted above (+1) or below (-1) the null.
  std::size_t hypothesis_on(int side) const { return truths_[1].line.slope * side > 0 ? 1 : 2; }
  /// In multiplications; see Accuracy.
  double work() const { return work_; }
  void add_work(double work) { work_ += work; }

  /// The reference lasts until the next call.
  const Law& law(std::size_t truth, Count size);

  /// The share of a cell that is above a place on the axis.
  double share_above(Count cell, double place) const;
  /// The mass above (`side` +1) or below (-1) a position.
  double beyond(const Weights& masses, double position, Count observations, int side) const;
  /// The position that has this much mass beyond it; on a lattice, the innermost between two cells
  /// that has no more. It is infinite if no mass that matters would be beyond it.
  double quantile(const Weights& masses, double mass, Count observations, int side) const;

  Masses before_first_stage() const { return {truths_.size(), Weights{0, {1}}}; }
  /// Takes a stage, and adds its expected cost to `cost`.
  void take_stage(Masses& masses, Count size, double& cost);
  /// Leaves the mass that goes on.
  void remove_stopped(Masses& masses, const LookBounds& bounds, Count observations) const;
  /// The chance that this look rejects the null wrongly, or fails the hypothesis on one side.
  double null_error(const Masses& masses, const LookBounds& bounds, Count observations) const;
  double side_error(const Masses& masses, const LookBounds& bounds, Count observations,
                    int side) const;

  Looks follow(const Timing& timing, const PlaceBounds& place);
  Looks follow(const Timing& timing, const std::vector<LookBounds>& bounds);

 private:
  Axis axis_;
  std::vector<Truth> truths_;
  std::size_t hypotheses_;
  Costs costs_;
  bool binding_;
  double cutoff_;
  double work_per_law_cell_;
  std::vector<SizeCache<Law>> laws_;
  double work_ = 0;
};

/// The standard deviation of one step that a grid should resolve. A hypothesis whose steps are far
/// narrower than another's is seldom mistaken, and would make the grid too fine.
inline double resolved_step_sd(const Walk& walk) {
  const auto [least, greatest] = walk.step_sds();
  return std::max(least, greatest / 4);
}

}  // namespace multistage
