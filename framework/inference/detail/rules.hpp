#pragma once

#include <map>
#include <optional>
#include <vector>

#include <multistage/evaluate/detail/policy_reader.hpp>

namespace multistage {

/// A policy's rule at any point of a test, on or off its plan. One thread at a time.
class Rules {
 public:
  /// Both must outlive this.
  Rules(const Walk& walk, const TestPolicy& policy);

  const Walk& walk() const { return walk_; }
  const TestPolicy& policy() const { return policy_; }
  const PolicyTraits& traits() const { return traits_; }
  /// Whether points that differ only in their number of observations have one rule.
  bool ignores_observations() const { return ignores_observations_; }

  /// The policy's own schedule or, where it has none, one that is found by asking it. It lasts as
  /// long as this does.
  const Schedule& at(Checkpoint point);

  /// How often the policy has been asked for those.
  Count questions() const { return questions_; }

  /// The hypothesis whose error is held: the null, or the second of a power-one test.
  std::size_t null() const { return null_; }
  bool rejects(const Action& action) const { return action.stops() && action.decision != null_; }
  /// The test rejects by going up from this position, or down from it. It is infinite if the other
  /// hypotheses are all on one side of the null.
  double centre(Count observations) const;

 private:
  Schedule ask_everywhere(const Checkpoint& point);

  const Walk& walk_;
  const TestPolicy& policy_;
  PolicyTraits traits_;
  bool ignores_observations_;
  std::size_t null_;
  std::map<Checkpoint, Schedule> asked_;
  Count questions_ = 0;
};

/// The outcomes of a stage that lie in `range` go on from a position that is moved by so much.
struct Shift {
  Interval range{-infinity, infinity};
  double by = 0;
};

/// A stage that is about to be taken, and how the test goes on from it. After it the policy is
/// followed.
struct NextStage {
  double start = 0;  ///< The position before it.
  double size = 0;   ///< Whole, unless it is an exposure.
  Checkpoint end;
  std::optional<Schedule> rule;  ///< In place of the policy's at `end`.
  std::vector<Shift> shifts{Shift{}};

  const Schedule& rule_in(Rules& rules) const { return rule ? *rule : rules.at(end); }
};

}  // namespace multistage
