#pragma once

#include <map>
#include <mutex>

#include <multistage/model/statistic.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// A test whose stops for the null are ignored wherever it could go on: it then takes the stage
/// that it takes at the nearest position where it does go on. Futility is non-binding if this test
/// keeps the type I error.
class IgnoringFutility final : public TestPolicy {
 public:
  /// The problem must have a Statistic, and the policy must outlive this.
  IgnoringFutility(const Problem& problem, const TestPolicy& policy);

  Action decide(const State& state) const override;
  PolicyTraits traits() const override;
  const Schedule* schedule(Count stages, Count observations) const override;

 private:
  const TestPolicy& policy_;
  Statistic statistic_;
  double decisive_lead_;
  mutable std::mutex mutex_;
  mutable std::map<const Schedule*, Schedule> schedules_;  ///< By the policy's own.
};

}  // namespace multistage
