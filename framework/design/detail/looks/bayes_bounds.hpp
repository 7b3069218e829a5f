#pragma once

#include <multistage/design/detail/looks/recursion.hpp>

namespace multistage {

/// The bounds of least risk for a given timing, by backward induction .
///
/// Under each truth t, U_t(k, x) is the cost and loss still to come from the position x at look k.
/// The look stops where the loss of a decision, summed over the truths with their likelihoods, is
/// at most that sum of C_t(k, x) = paid_t * (cost of the next stage) + E U_t(k + 1, x + S). If
/// futility is not binding, the null's loss is counted as if no stop for futility had been made on
/// the way, which is nearly so at the efficacy bound.
class BayesBounds {
 public:
  /// What every timing of one design shares. Both must outlive a BayesBounds.
  struct Setting {
    LookRecursion& recursion;
    const Walk& walk;
    bool has_futility = true;
  };

  /// `losses` are those of rejecting the null and the second hypothesis; two sides share the
  /// second. With `whole`, bounds fall between the cells of a lattice, and otherwise they move
  /// smoothly with the losses.
  BayesBounds(const Setting& setting, Timing timing, const ErrorPair& losses, bool whole);

  const Timing& timing() const { return timing_; }
  const std::vector<LookBounds>& bounds() const { return bounds_; }
  double risk() const { return risk_; }

  /// Under one truth, how much more a decision costs than going on does, at a look before the last.
  double excess(std::size_t truth, std::size_t look, Count cell, std::size_t decision);

 private:
  double loss(std::size_t truth, std::size_t decision) const;
  /// C_t, before the stage that leads to the look `next`.
  double going_on(std::size_t truth, std::size_t next, Count cell);
  /// The sum of the truths' `excess`, per unit of the greatest likelihood.
  double total_excess(std::size_t look, Count cell, std::size_t decision);
  /// The place, from `inner` to `outer`, past which the decision is no worse than going on.
  double bound(std::size_t look, std::size_t decision, double start, double inner, double outer);
  LookBounds choose(std::size_t look);
  void fill_values(std::size_t look);

  Setting setting_;
  LookRecursion& recursion_;
  Timing timing_;
  ErrorPair losses_;
  bool whole_;
  std::vector<LookBounds> bounds_;
  /// U for each look and truth. Past either end it stays as it is there.
  std::vector<std::vector<Weights>> values_;
  double risk_ = 0;
};

}  // namespace multistage
