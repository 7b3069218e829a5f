#pragma once

#include <map>
#include <string_view>

#include <multistage/policy/table_policy.hpp>

namespace multistage {

/// A table whose choices after a few outcomes are changed, so that a test of counts spends its
/// error targets in full.
///
/// A stage may be marked as the last, with critical values of its own: its action's memory m, from
/// 1, then says that `last_decisions[m - 1]` decides. Two paths that end with the same number of
/// observations can so have different critical values (Englert and Kieser 2013).
class AdjustedPolicy final : public TestPolicy {
 public:
  /// The schedules that replace the table's, by the numbers of stages and of observations.
  using Changes = std::map<std::pair<Count, Count>, Schedule>;

  /// Its record's kind is this, and then the table's.
  static constexpr std::string_view kind_prefix = "adjusted-";

  /// There must be a change. Only those after the first stage may have memory.
  AdjustedPolicy(TablePolicy table, Changes changes, std::vector<BayesDecision> last_decisions);
  AdjustedPolicy(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

 private:
  const Schedule* change(Count stages, Count observations) const;

  TablePolicy table_;
  Changes changes_;
  std::vector<BayesDecision> last_decisions_;
};

}  // namespace multistage
