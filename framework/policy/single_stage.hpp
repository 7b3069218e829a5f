#pragma once

#include <multistage/policy/bayes_decision.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// One stage, then the Bayes decision: the classical test of fixed size.
class SingleStage final : public TestPolicy {
 public:
  /// `lines` are Statistic::coefficients, or empty where there is no such statistic.
  SingleStage(Count size, BayesDecision decision, std::span<const Statistic::Line> lines);
  SingleStage(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

 private:
  Count size_;
  BayesDecision decision_;
  std::optional<Schedule> schedule_;
};

}  // namespace multistage
