#pragma once

#include <unordered_map>
#include <vector>

#include <multistage/simulate/detail/kernels.hpp>
#include <multistage/simulate/detail/setting.hpp>

namespace multistage::simulation {

/// Puts the policy's question for many runs at once: through an index of its schedule where one
/// holds for them all, otherwise run by run. Each thread needs its own.
class PolicyLookup {
 public:
  explicit PolicyLookup(const Setting& setting);

  /// Sets each run's action. Throws InputError if the policy gives one that has no meaning.
  void choose(LiveRuns& runs);

  /// Roughly the nanoseconds that the answers to a run of this many stages take.
  double effort(double stages) const;

 private:
  /// A schedule as cells so fine that few hold an edge. Those that do have the action 0.
  struct Index {
    Cells cells;
    std::vector<double> actions;
    Count shortest = largest_stage;
    Count longest = 0;
  };

  /// All that decides the policy's answer, where there is a Statistic.
  struct Question {
    double position = 0;
    Count observations = 0;
    Count stages = 0;  ///< 0 in an unused entry.
    std::uint64_t memory = 0;

    bool operator==(const Question&) const = default;
  };

  const Schedule* common_schedule(Count stages) const;
  const Index& index_of(const Schedule& schedule);
  void ask_each(LiveRuns& runs);
  Action ask(const LiveRuns& runs, std::size_t run, std::uint64_t memory);
  Action recall_or_ask(const LiveRuns& runs, std::size_t run, std::uint64_t memory);

  const Setting& setting_;
  bool ignores_observations_;
  bool ignores_stages_;
  std::unordered_map<const Schedule*, Index> indexes_;
  /// Only on a lattice, where runs often meet: the last answer for each hash of the question.
  std::vector<std::pair<Question, Action>> answers_;
  std::vector<double> log_likelihoods_;
};

}  // namespace multistage::simulation
