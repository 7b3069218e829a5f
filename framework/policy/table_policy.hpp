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
/// is one schedule, or one for each multiple of `row_spacing` observations.
class TablePolicy final : public TestPolicy {
 public:
  struct Table {
    Limits limits;
    Count row_spacing = 0;            ///< 0 if the schedules hold for any number of observations.
    Count rows = 1;                   ///< In each layer; row r is for r * row_spacing observations.
    std::vector<Schedule> schedules;  ///< Layer after layer.
    /// With rows, these two decide where a real test has left them.
    BayesDecision decision;
    std::vector<Statistic::Line> lines;
  };

  /// `second_stage`, if given, replaces the schedule that follows the first stage.
  TablePolicy(Count first_stage, std::shared_ptr<const Table> table,
              std::optional<Schedule> second_stage = {});
  TablePolicy(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

 private:
  /// For a number of observations that has no row: what the nearest row does at equal evidence.
  Action improvise(const State& state) const;

  Count first_stage_;
  std::shared_ptr<const Table> table_;
  std::optional<Schedule> second_stage_;
};

}  // namespace multistage
