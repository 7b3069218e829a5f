#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// What to make of a last stage that has fewer observations than were planned.
enum class LastStage {
  finished,
  unfinished,
  by_size,  ///< Finished if it is only a few short.
};

/// What the user has said of a data file. Whatever is not said is found, or asked for.
struct DataOptions {
  // Columns, each by its heading or its number from 1.
  std::optional<std::string> value;
  std::optional<std::string> stage;  ///< Or "none".
  std::optional<std::string> size;
  std::optional<std::string> sum;

  std::optional<char> decimal_mark;
  std::optional<std::string> as_one;    ///< The word that counts as 1, such as "fail".
  std::optional<LastStage> last_stage;  ///< By default it follows from the form of the data.
};

/// A stage, as its number of observations and their sum.
struct StageResult {
  Count size = 0;
  double sum = 0;
};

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

/// Throws InputError if the options contradict each other. `next_step` checks this too.
void validate(const DataOptions& options, const FrontEnd& front_end = {});

/// The command `next`: carries out the plan on the data so far, which are read in constant memory.
History next_step(const Plan& plan, const Source& data, const DataOptions& options = {},
                  const FrontEnd& front_end = {});

/// The same from the result of each stage. With none, the answer is the first stage.
History next_step(const Plan& plan, const std::vector<StageResult>& results,
                  LastStage last_stage = LastStage::finished, const FrontEnd& front_end = {});

std::string to_text(const Plan& plan, const History& history, const TextStyle& style = {},
                    const FrontEnd& front_end = {});
std::string to_json(const Plan& plan, const History& history);
std::string to_html(const Plan& plan, const History& history);

}  // namespace multistage::workflow
