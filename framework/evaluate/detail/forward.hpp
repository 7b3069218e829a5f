#pragma once

#include <map>
#include <optional>

#include <multistage/evaluate/detail/policy_reader.hpp>

namespace multistage {

/// One way of carrying probability forward through a test. At least one of the two counts must be
/// kept; states that differ only in a count that is not kept are merged.
struct Pass {
  bool keeps_observations = true;
  bool keeps_stages = true;
  Count max_stages_told =
      1;                  ///< If the stages are not kept, the policy is told of so many at most.
  double cutoff = 1e-20;  ///< Less mass than this is dropped.
  double budget = 1e9;    ///< In multiplications; the pass gives up beyond it.
  /// Mass above this position never stops: a power-one test under its second hypothesis.
  double escape = infinity;
  /// Under one of two hypotheses, mass at x goes on to err with probability exp(tilt * x - lead) at
  /// most. Mass that is slight, and below the cutoff when so weighed, is dropped too.
  double tilt = 0;
  double lead = 0;
  Count looks = 0;  ///< See PolicyTraits.
};

/// Where the probability went.
struct Flow {
  double observations = 0;
  double stages = 0;
  std::vector<double> accept;
  double dropped = 0;        ///< At most this much mass is in none of the above.
  double dropped_error = 0;  ///< At most this much of it would have erred.
  double work = 0;
  double work_on_laws = 0;  ///< The part of that which finding each law once takes.
  double work_spared = 0;   ///< By laws that were known already.
  Count longest_stage = 0;
  Count checkpoints = 0;
  std::map<Count, double> by_observations;  ///< The mass that stopped there, if the count is kept.
  std::map<Count, double> by_stages;
  std::vector<std::vector<double>> accept_at_look;  ///< If the looks are fixed.
};

/// Mass on the axis that takes a stage.
struct MassGoingOn {
  Checkpoint at;
  Action action;
  Weights masses;
};

/// As below, but from these points of the test, and counting only what comes after them.
std::optional<Flow> carry_forward(PolicyReader& policy, Transitions& moves, std::size_t decisions,
                                  const Pass& pass, const std::vector<MassGoingOn>& starts);

/// Nothing if the pass is over its budget.
std::optional<Flow> carry_forward(PolicyReader& policy, Transitions& moves, std::size_t decisions,
                                  const Pass& pass);

}  // namespace multistage
