#pragma once

#include <multistage/design/detail/policy_iteration/kernel.hpp>
#include <multistage/design/detail/solver.hpp>

namespace multistage {

/// A problem whose state is the position alone, on the multiples of a spacing, with a choice and
/// the risk still to come at each node.
///
/// At a likelihood ratio x, risks are held per unit of the geometric mean of the two likelihoods.
/// They then vary as exp(|x| / 2) at most, one kernel serves every node, and no small risk is ever
/// the difference of two large ones.
class DecisionProcess {
 public:
  /// Stops everywhere. `cheapest_stage` is the cost of the smallest stage allowed.
  ///
  /// Where no sampling is paid for under one hypothesis, the window ends `tail_margin` further out.
  /// Under the other, the likelihood ratio gets there with probability exp(-tail_margin) at most.
  DecisionProcess(const CandidateEvaluator& evaluator, std::span<const double> losses,
                  double cheapest_stage, double spacing, double tail_margin);

  /// In the process's unit of cost.
  const Costs& costs() const { return costs_; }
  /// From a risk at node 0 to the problem's units, less what the window's ends could have added.
  double bound_from(double risk) const { return risk * unit_ - escape_cost_; }

  /// A stage may be taken at the nodes from `first()` up to `end()`.
  Count first() const { return first_; }
  Count end() const { return end_; }
  double position(Count node) const { return node * spacing_; }
  /// Where the walk turns from drifting down to drifting up.
  Count drift_reversal() const { return drift_reversal_; }

  /// What a stage's cost is multiplied by.
  double weight(Count node) const { return weight_[node]; }
  /// Infinite where stopping is not allowed.
  double stop(Count node) const { return stop_[node]; }
  double& risk(Count node) { return risk_[node]; }
  /// 0 to stop.
  Count& size(Count node) { return sizes_[node - first_]; }

  /// Call after changing where the test stops, and before the three below.
  void find_stages();
  /// Those moves from this node's block that may end where the test goes on.
  TransitionKernel::Part part(const TransitionKernel& kernel, Count node) const;
  /// The mean risk after a stage, from one node, and from the block that starts at one.
  double risk_after(const TransitionKernel::Part& part, Count node) const;
  void risks_after(const TransitionKernel::Part& part, Count node, Lanes& out) const;

  /// `between_nodes` says whether the position can fall there.
  Schedule schedule(bool between_nodes) const;

 private:
  void lay_out_ratio(const CandidateEvaluator& evaluator, std::span<const double> losses,
                     double cheapest_stage, double tail_margin);
  void lay_out_crossing(const CandidateEvaluator& evaluator);
  /// Makes room for the open nodes, node 0 and `also`, in whole blocks with one to spare each side.
  void allocate(Count also);

  Goal goal_;
  double spacing_;
  double unit_ = 1;
  Costs costs_;
  double escape_cost_ = 0;
  Schedule stopping_;
  Count first_ = 0;
  Count end_ = 0;
  Count drift_reversal_ = 0;
  Weights weight_;
  Weights stop_;
  /// The risk of ending far below, or far above, in proportion to the chance of it.
  Weights below_;
  Weights above_;
  Weights risk_;
  std::vector<Count> sizes_;
  /// Outside these multiples of block_width, the risk is below_ or above_.
  Count active_first_ = 0;
  Count active_end_ = 0;
};

/// How far below zero a crossing's process reaches.
double depth_of_crossing(const CandidateEvaluator& evaluator);

}  // namespace multistage
