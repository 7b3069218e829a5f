#pragma once

#include <multistage/policy/bayes_decision.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// One stage, then the Bayes decision: the classical test of fixed size.
class SingleStage final : public TestPolicy {
 public:
  SingleStage(Count size, BayesDecision decision);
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
