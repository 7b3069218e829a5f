#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/policy/action.hpp>

namespace multistage::app {

/// A finished stage of a real test, and where it left the test.
struct Stage {
  Count number = 0;  ///< From 1.
  Count planned = 0;
  Count size = 0;
  double sum = 0;
  Count total_observations = 0;
  double total_sum = 0;
  double position = 0;       ///< See Statistic.
  std::uint64_t memory = 0;  ///< That the policy was asked with.
  std::vector<double> posterior;
  Action action;
};

/// A stage that is still under way.
struct UnfinishedStage {
  Count planned = 0;
  Count taken = 0;
};

/// A real test so far.
struct History {
  /// Of a very long test, only the first and the last `stages_kept` / 2.
  std::vector<Stage> stages;
  static constexpr std::size_t stages_kept = 1000;

  Count stages_used = 0;  ///< The finished ones.
  std::optional<UnfinishedStage> unfinished;
  Count observations = 0;  ///< With those of an unfinished stage, as is the posterior.
  std::vector<double> posterior;
  /// What to do now. In an unfinished stage its size is the number that remain.
  Action action;
  std::string reason;  ///< Why the test stopped, as a sentence; empty if it goes on.

  Count unused_observations = 0;  ///< Those that came after the stop.
  Count departures = 0;           ///< Stages whose size was not the planned one.
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  ///< How the data were read.
};

}  // namespace multistage::app
