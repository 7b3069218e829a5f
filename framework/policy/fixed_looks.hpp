#pragma once

#include <vector>

#include <multistage/model/problem.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// Where a look stops, on the scale of the position. The null is accepted from `null_from` to
/// `null_to`, and rejected from `high` up; in a two-sided test, also below `low`.
struct LookBounds {
  double low = -infinity;
  double null_from = -infinity;
  double null_to = -infinity;
  double high = infinity;

  bool always_stops() const { return null_from <= low && null_to >= high; }
};

/// A group sequential test: its looks come after numbers of observations that are fixed in advance.
///
/// After another number of observations, a look's bounds hold at the same z, and the next stage
/// makes up the planned total.
class FixedLooks final : public TestPolicy {
 public:
  /// For a problem of two hypotheses, or the `both_sides` of one. `totals` rise, and `null_drift`
  /// is the mean step of the position under the null. The first look that always stops is the last.
  FixedLooks(const Problem& problem, double null_drift, std::vector<Count> totals,
             const std::vector<LookBounds>& bounds);
  FixedLooks(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

  /// The number of observations by each look.
  const std::vector<Count>& totals() const { return totals_; }

 private:
  std::vector<Count> totals_;
  std::vector<Schedule> schedules_;
  double null_drift_;
};

}  // namespace multistage
