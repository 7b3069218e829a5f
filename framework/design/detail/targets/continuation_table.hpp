#pragma once

#include <map>
#include <unordered_map>

#include <multistage/design/detail/solver.hpp>
#include <multistage/design/detail/targets/knapsack.hpp>
#include <multistage/design/detail/targets/targets.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>

namespace multistage {

/// The exact laws of a stage on the walk's lattice, under each of the TrueDistributions.
class StageLaws {
 public:
  struct Law : Weights {
    std::vector<double> before;  ///< The mass before each value, and before the end.
    std::vector<double> from;    ///< The mass from each value, and from the end.
  };

  explicit StageLaws(const CandidateEvaluator& evaluator);

  const TrueDistributions& truths() const { return truths_; }
  const std::vector<Law>& of(Count size);
  /// The cells outside which the walk is after so many observations with negligible probability.
  std::pair<Count, Count> likely_cells(Count observations) const;

 private:
  TrueDistributions truths_;
  std::vector<LatticeLaw> sources_;
  std::vector<Moments> steps_;  ///< In cells.
  std::unordered_map<Count, std::vector<Law>> known_;
};

/// A test between two stages, on a lattice.
struct LatticeState {
  Count stages = 0;
  Count observations = 0;
  Count cell = 0;
};

/// What is still to come after any action in any state, if a table is followed from then on: the
/// sampling cost and each error, by backward recursion over the states that are asked about.
class ContinuationTable {
 public:
  /// Thrown once `max_work` has been done.
  struct Exhausted {};

  /// `decision` is the table's on stopping. `work` is added to.
  ContinuationTable(const CandidateEvaluator& evaluator, StageLaws& laws, const TablePolicy& table,
                    BayesDecision decision, double& work, double max_work);

  /// The table's, or the decision's where the test must stop. Null if the table has no such row.
  const Schedule* schedule(Count stages, Count observations);
  bool is_last(Count stages) const { return stages >= max_stages_; }

  /// What the state adds to the cost and the errors if it is reached with `masses`, one for each of
  /// the TrueDistributions. With `last`, the test stops after this stage.
  Item after(const LatticeState& state, const Action& action, std::span<const double> masses,
             bool last = false);

 private:
  /// A cost or an error under one of the TrueDistributions.
  struct Figure {
    std::size_t truth;
    std::size_t place;  ///< In an Item.
    double weight;
  };
  /// Each Figure in a window of cells. Beyond either end it stays as it is there.
  using ContinuationRow = std::vector<Weights>;
  /// The numbers of stages, if it matters, and of observations.
  using Key = std::pair<Count, Count>;

  Key key_of(Count stages, Count observations) const;
  const ContinuationRow& row(Count stages, Count observations);
  std::pair<Count, Count> window(const Schedule& rule, Count observations) const;
  /// `next` is null for stopping.
  double value(std::size_t figure, const Action& action, Count cell, const ContinuationRow* next,
               const std::vector<StageLaws::Law>* laws);

  const CandidateEvaluator& evaluator_;
  StageLaws& laws_;
  const TablePolicy& table_;
  BayesDecision decision_;
  Axis axis_;
  Count max_stages_;
  bool counts_stages_;
  Count horizon_;
  std::size_t item_size_;
  std::vector<Figure> figures_;
  std::map<Key, ContinuationRow> rows_;
  std::map<Count, Schedule> decisions_;
  double& work_;
  double max_work_;
};

}  // namespace multistage
