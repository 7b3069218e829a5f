#pragma once

#include <optional>

#include <multistage/policy/action.hpp>
#include <multistage/policy/record.hpp>
#include <multistage/policy/schedule.hpp>

namespace multistage {

/// Promises that let the engines merge states and skip work. The defaults promise nothing.
struct PolicyTraits {
  /// If false, after the first stage the action does not depend on State::observations, other than
  /// through the log-likelihoods.
  bool uses_observations = true;
  /// If false, the action depends on State::stages only through its being zero.
  bool uses_stages = true;
  /// There is a number of observations that the test never exceeds.
  bool bounded = false;
  /// The test stops once a hypothesis that it can accept leads all others by this log-likelihood.
  double decisive_lead = infinity;
  /// The test accepts no hypothesis that leads another by less than this log-likelihood.
  double least_lead = -infinity;
  /// With `uses_stages`: from this number of stages on, the action no longer depends on it.
  std::optional<Count> stages_alike_from;
  /// If the sizes of the stages are fixed in advance, their number; otherwise 0.
  Count looks = 0;
};

/// A multistage test: in this state, stop with which decision, or take how many?
///
/// Immutable, and asked from many threads at once. Evaluation, simulation and a real test all put
/// their questions to the same object. With no stage taken the answer must be to take one.
class TestPolicy {
 public:
  virtual ~TestPolicy() = default;

  virtual Action decide(const State& state) const = 0;

  virtual PolicyTraits traits() const { return {}; }

  /// `decide` for every position at once, if the policy holds it in that form and keeps no memory.
  /// Asked only after the first stage. The result lives as long as the policy.
  virtual const Schedule* schedule(Count /*stages*/, Count /*observations*/) const {
    return nullptr;
  }

  /// The policy as numbers, if it can be stored in a plan.
  virtual std::optional<PolicyRecord> record() const { return std::nullopt; }
};

/// Throws InputError unless `action` takes a stage of a possible size or accepts a hypothesis.
void check_action(const Action& action, std::size_t hypotheses);

/// The action before any data, for a problem with this many hypotheses. Throws InputError unless it
/// takes a stage.
Action first_action(const TestPolicy& policy, std::size_t hypotheses);

/// Its size.
Count first_stage(const TestPolicy& policy, std::size_t hypotheses);

}  // namespace multistage
