#pragma once

#include <set>

#include <multistage/design/detail/targets/changes.hpp>

namespace multistage {

/// The mass of the outcomes of one stage, for each number of observations and each of the
/// TrueDistributions.
using Frontier = std::map<Count, std::vector<Weights>>;

struct Outcome {
  LatticeState state;
  std::vector<double> masses;
  bool near_stopping = false;  ///< Or near a change of decision.
  bool amid_stopping = false;
  std::vector<Change> choices;  ///< The table's own comes first.
};

/// Changes to a table, in the order of their stages, and the cost and errors of the test with them.
struct Path {
  std::vector<Change> changes;
  Item totals;
};

/// The outcomes of each stage of a Bayes test on a lattice, what else could follow each, and what
/// that would do to the cost and the errors.
class OutcomeChoices {
 public:
  /// A last stage's critical value is at most this many cells from the Bayes decision's.
  static constexpr Count widest_shift = 3;
  /// The share of each target that is kept back for rounding, and for the tails left out here.
  static constexpr double reserve = 1e-7;

  /// `cost` is about the test's. The rest are as for ContinuationTable, and so is what any member
  /// may throw.
  OutcomeChoices(const CandidateEvaluator& evaluator, StageLaws& laws, const TablePolicy& bayes,
                 const BayesDecision& decision, double cost, double& work, double max_work);

  bool is_last(Count stage) const { return continuations_.is_last(stage); }
  bool meets_targets(const Item& totals) const;

  Path unchanged();
  Frontier first_frontier();
  /// The outcomes of the next stage, given the changes up to this one.
  Frontier advanced(const Frontier& frontier, Count stage, std::span<const Change> changes);

  /// The likeliest outcomes that have a choice.
  std::vector<Outcome> outcomes_of(const Frontier& frontier, Count stage);
  /// All that are not rare, with the table's own choice alone.
  std::vector<Outcome> all_outcomes_of(const Frontier& frontier, Count stage);
  /// What each choice adds to the cost and the errors. A change must save a small share of `cost`
  /// to be worth its place in the plan, and that is added too.
  std::vector<Item> effects_of(const Outcome& outcome, double cost);
  /// The part of each error that comes after this stage, and that later choices can steer.
  PerTarget errors_to_come(const Frontier& frontier, Count stage);

 private:
  template <class Visit>
  void for_each_cell(const Frontier& frontier, Count stage, const Visit& visit);
  std::set<Count> sizes_after(const LatticeState& state, std::size_t outcomes);
  bool may_end_at_second() const;
  void add_choices(Outcome& outcome, const std::set<Count>& sizes) const;

  const CandidateEvaluator& evaluator_;
  StageLaws& laws_;
  const TablePolicy& bayes_;
  const Limits& limits_;
  SizeRange useful_;
  Targets targets_;
  Axis axis_;
  ContinuationTable continuations_;
  double cost_;
  double& work_;
};

}  // namespace multistage
