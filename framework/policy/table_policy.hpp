#pragma once

#include <memory>

#include <multistage/policy/bayes_decision.hpp>
#include <multistage/policy/limits.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// A computed test, held as schedules of the position.
///
/// There is one layer of schedules for each number of stages that may still be taken, from none
/// upwards; the last layer serves all greater numbers, and tests with no limit on stages. A layer
/// is one schedule, or a row for each of some numbers of observations.
class TablePolicy final : public TestPolicy {
 public:
  struct Table {
    Limits limits;
    /// The number of observations that each row is for, rising. Empty if the schedules hold for
    /// any.
    std::vector<Count> totals;
    std::vector<Schedule> schedules;  ///< Layer after layer.
    /// With rows, these two decide where a real test has left them.
    BayesDecision decision;
    std::vector<Statistic::Line> lines;

    Count rows() const { return std::max<Count>(1, std::ssize(totals)); }
    Count layers() const { return std::ssize(schedules) / rows(); }
    /// The first row that is for this many observations or more; `rows()` if there is none.
    Count row_from(Count observations) const;
  };

  /// `second_stage`, if given, replaces the schedule that follows the first stage.
  TablePolicy(Count first_stage, std::shared_ptr<const Table> table,
              std::optional<Schedule> second_stage = {});
  TablePolicy(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

  const Table& table() const { return *table_; }

 private:
  /// For a state that has no row: what the nearest row does at equal evidence.
  Action improvise(const State& state) const;

  Count first_stage_;
  std::shared_ptr<const Table> table_;
  std::optional<Schedule> second_stage_;
};

}  // namespace multistage
