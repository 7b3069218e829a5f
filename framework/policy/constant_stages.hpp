#pragma once

#include <multistage/policy/stopping_rule.hpp>

namespace multistage {

/// Stages of one size until the stopping rule is met: delta_k of Bartroff (2007), section 5.
class ConstantStages final : public TestPolicy {
 public:
  ConstantStages(Count size, StoppingRule rule);
  ConstantStages(const PolicyRecord& record, const Problem& problem);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override { return rule_.traits(); }
  const Schedule* schedule(Count stages, Count observations) const override;
  std::optional<PolicyRecord> record() const override;

 private:
  Count size_;
  StoppingRule rule_;
  std::optional<Schedule> schedule_;
};

}  // namespace multistage
