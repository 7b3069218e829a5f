#pragma once

#include <optional>
#include <vector>

#include "study/study.hpp"

namespace multistage::app {

/// The operating characteristics of one policy, sorted by what was asked for.
struct Figures {
  Performance performance;       ///< Its `evaluated_at` is the case's `evaluate_at`, and no more.
  std::vector<Behaviour> curve;  ///< At each point of CaseResults::curve.
  Count curve_replications = 0;  ///< At each of those points, if they were simulated.
  /// Where some policy of the case minimises its cost, so that others can be judged there too.
  std::vector<Behaviour> minimized_at;
  std::optional<std::uint64_t> seed;  ///< If the user asked for these figures to be simulated.
};

/// The share of another policy's risk that a policy saves, on its own measure of risk.
struct Saving {
  std::size_t over = 0;  ///< The other's index in the case.
  Estimate risk;
  std::optional<Estimate> second_order_risk;
  bool simulated = false;  ///< The errors are then standard errors, at most.
};

/// One policy in one case.
struct Result {
  PolicyEntry entry;
  Design design;
  Figures figures;                    ///< The ones to report.
  std::optional<Figures> simulation;  ///< A check on them, if the study asks for one.
  /// The risk less c EN of the fully sequential test and one stage: r' of the paper's Table 1.
  std::optional<Estimate> second_order_risk;
  std::vector<Saving> savings;  ///< Over each other policy.

  const Performance& performance() const { return figures.performance; }
  /// Whether it is an optimal policy under limits that the others need not keep.
  bool has_limits() const;
  /// Whether its `minimize_at` is the point at which it costs most.
  bool minimizes_worst() const;
  const Saving* saving_over(std::size_t index) const;
};

struct CaseResults {
  const Case* setting = nullptr;
  std::optional<Curve> curve;  ///< The case's own, or one chosen for the plots.
  std::vector<Result> results;

  /// The index of the first optimal policy, which carries the user's limits; without one, of the
  /// policy with the least risk. Savings in tables are this policy's.
  std::size_t recommended = 0;

  /// The index of the policy that is the best single stage, or the best constant stage.
  std::optional<std::size_t> best_fixed() const;
  std::optional<std::size_t> best_constant() const;
};

/// See CaseResults::recommended.
std::size_t recommend(const std::vector<Result>& results);

/// Fills in the second-order risks, if there is a `sequential` test to measure from, and the
/// savings.
void compare(std::vector<Result>& results, const Figures* sequential);

}  // namespace multistage::app
