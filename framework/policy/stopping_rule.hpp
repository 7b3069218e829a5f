#pragma once

#include <optional>
#include <vector>

#include <multistage/model/problem.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// The stopping rule of Bartroff (2007), (4.5) and (4.6): accept a hypothesis once its
/// log-likelihood leads each other one, j, by thresholds[j]. A power-one test accepts only the
/// first. For Goal::cross the one threshold is the boundary, and the lead is the position.
struct StoppingRule {
  Goal goal = Goal::decide;
  std::vector<double> thresholds;

  /// With thresholds log(w_j / d). Throws InputError unless 0 < d < w_j.
  static StoppingRule from_costs(const Problem& problem);
  static StoppingRule restore(const PolicyRecord& record, const Problem& problem);
  void store(PolicyRecord& record) const;

  /// The lead that `leader` still has to gain on `rival`; for Goal::cross both are 0.
  double shortfall(const State& state, std::size_t leader, std::size_t rival) const {
    if (goal == Goal::cross) return thresholds[0] - state.position;
    return thresholds[rival] - (state.log_likelihoods[leader] - state.log_likelihoods[rival]);
  }

  /// The hypothesis accepted, if the test stops here. It never stops before the first stage.
  std::optional<std::size_t> verdict(const State& state) const;

  /// Of a policy that stops by this rule, and sizes its stages from evidence and memory alone.
  PolicyTraits traits() const;
};

}  // namespace multistage
