#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <multistage/inference/inference.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// What to make of a last stage that has fewer observations than were planned.
enum class LastStage {
  finished,
  unfinished,
  by_size,  ///< Finished if it is only a few short.
};

/// What the user has said of the data. Whatever is not said is found, or asked for. A list is a
/// text with commas between its items.
struct DataOptions {
  // Columns, each by its heading or its number from 1.
  std::optional<std::string> value;  ///< Or a list, for several observations in each row.
  std::optional<std::string> stage;  ///< Or "none"; or "plan", if rows are parts of stages.
  std::optional<std::string> size;   ///< With `value`: how often that was observed, or "none".
  std::optional<std::string> sum;
  std::optional<std::string> mean;
  std::optional<std::string> sd;
  std::optional<std::string> failures;  ///< The number of 0s, beside `sum` or `size`.
  std::optional<std::string> counts;    ///< A list: how often 0, 1, 2, ... was observed.
  /// Beside lifetimes: 1 for a failure, 0 for a censored time. Or "none".
  std::optional<std::string> event;

  // Lists of words or numbers.
  std::optional<std::string> as_one;
  std::optional<std::string> as_zero;
  std::optional<std::string> missing;  ///< An empty item stands for an empty cell.

  /// Each is COLUMN=VALUE or COLUMN!=VALUE. A row must fit one of those with = on each column.
  std::vector<std::string> where;
  std::optional<std::string>
      pool;  ///< A list of columns, such as lot, whose groups are one sample.
  std::optional<std::string> skip;  ///< A list of rows to leave out.
  std::optional<std::string> keep;  ///< A list of rows to use though they seem not to be data.

  /// Whether sizes and sums are totals so far. By default they are not, unless they look so.
  std::optional<bool> cumulative;
  std::optional<LastStage> last_stage;  ///< By default it follows from the form of the data.

  std::optional<Count> header;  ///< The row that holds the headings; 0 if none does.
  /// Whether a row that starts with "# ", and has a value where the data have, is a comment.
  std::optional<bool> comments;
  std::optional<char> decimal_mark;
  std::optional<std::string> encoding;  ///< Of text that is not Unicode, as iconv names it.
  std::optional<std::string> sheet;     ///< Of a workbook.

  // What is wanted of the answer.
  /// Keeps the type I error of a version 1 plan off plan, as a new plan does.
  bool hold_error = false;
  /// Whether to find the conditional error and power, or on stopping the inference.
  bool inference = true;
  double confidence = 0.95;

  // With two arms.
  std::optional<std::string> arm;  ///< The column that says which a row is of.
  std::optional<std::string>
      control;  ///< A list of its words for the control; by default control and placebo.

  /// The data are a table from memory, such as a data frame, written as CSV with its headings and
  /// decimal points. Its layout is not guessed, and row 1 is the first row of data.
  bool is_table = false;
};

/// A stage, summed up.
struct StageResult {
  /// Its number of observations. For counts of events it is an exposure, and need not be whole; for
  /// lifetimes it is the number of failures, and the sum is the time on test.
  double size = 0;
  double sum = 0;
  std::optional<double> mean;  ///< In place of the sum.
  std::vector<double> counts;  ///< In place of both: how often 0, 1, 2, ... was observed.
  std::optional<double> sd;    ///< The sample's, with the divisor size - 1.
  std::shared_ptr<const StageResult> control;  ///< With two arms; the rest is then of the treated.

  // In place of all but the size, for a plan with a nuisance parameter: an analysis of all the data
  // so far, which the size then counts.
  std::optional<double> z;  ///< Positive towards the second hypothesis.
  std::optional<double> estimate;
  std::optional<double> standard_error;  ///< For a ratio, that of its log.
};

/// From "38:2", "n=38,sum=2", "n=25,mean=0.4" or "counts=3:10:4"; from two of those, as in
/// "14:9/14:3"; or from "n=120,estimate=3.1,se=1.8" or "n=120,z=1.7". Throws InputError.
StageResult parse_stage_result(std::string_view text, const FrontEnd& front_end = {});

/// What one arm of a stage came to.
struct ArmResult {
  double size = 0;
  std::optional<double> sum;       ///< If it is sufficient.
  std::optional<double> estimate;  ///< Of the compared parameter.
  std::optional<double> sd;        ///< If that is unknown.
};

/// A finished stage of a real test, and where it left the test.
struct Stage {
  Count number = 0;  ///< From 1.
  Count planned = 0;
  double size = 0;  ///< Whole, unless it is an exposure.
  double sum = 0;
  double total_observations = 0;
  double total_sum = 0;
  double position = 0;       ///< See Statistic.
  std::uint64_t memory = 0;  ///< That the policy was asked with.
  std::vector<double> posterior;
  Action action;
  Remedy remedy = Remedy::none;  ///< If its size was not the planned one.
  /// The chance of a type I error that was then left to spend, if the remedy needs it.
  std::optional<double> error_left;
  /// The rule that it met, by the position, if a departure has changed that.
  std::optional<Schedule> changed_rule;
  /// With a nuisance parameter the sums above are of the score. These are then the treated arm and
  /// any control, unless only an analysis was given.
  std::vector<ArmResult> arms;
};

/// A stage that is still under way.
struct UnfinishedStage {
  Count planned = 0;
  double taken = 0;
};

/// A real test so far.
struct History {
  /// Of a very long test, only the first and the last `stages_kept` / 2.
  std::vector<Stage> stages;
  static constexpr std::size_t stages_kept = 1000;

  Count stages_used = 0;  ///< The finished ones.
  std::optional<UnfinishedStage> unfinished;
  double observations = 0;  ///< With those of an unfinished stage, as is the posterior.
  std::vector<double> posterior;
  /// What to do now. In an unfinished stage its size is the number that remain.
  Action action;
  std::string reason;  ///< Why the test stopped, as a sentence; empty if it goes on.

  double unused_observations = 0;  ///< Those that came after the stop.
  Count departures = 0;            ///< Stages whose size was not the planned one.
  /// That the data fit no hypothesis, with the rows and the likely cause. Show these first.
  std::vector<std::string> misfits;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  ///< How the data were read.
  /// A two-sided test has stopped for the mirror image of the second hypothesis.
  bool is_mirrored = false;

  /// What was done about the stages that were off plan, as among the warnings; or empty.
  std::string off_plan;
  std::vector<Stage> departures_listed;  ///< The first `stages_kept` of those stages.
  Count futility_overruled = 0;  ///< The first stage whose stop for futility the data went past.
  std::optional<Count>
      way_on;               ///< The next stage, if the stop is one for futility that does not bind.
  bool holds_error = true;  ///< False if those stages may have raised the type I error.
  /// With a nuisance parameter: the ordinary statistic of all the data that were used, positive
  /// towards the second hypothesis. For a t test it is t.
  std::optional<double> z;
  std::optional<Schedule> changed_next_rule;  ///< As Stage::changed_rule, for the next look.
  std::optional<ConditionalChances> chances;  ///< While the test goes on, if they can be had.
  std::optional<Inference> inference;         ///< Once it has stopped.
  std::string why_no_inference;               ///< If it has stopped, in words that follow "since".
};

/// Throws InputError if the options contradict each other. `next_step` checks this too.
void validate(const DataOptions& options, const FrontEnd& front_end = {});

/// The command `next`: carries out the plan on the data so far, which are delimited text or an
/// Excel workbook. Text is read in one pass and constant memory.
History next_step(const Plan& plan, const Source& data, const DataOptions& options = {},
                  const FrontEnd& front_end = {});

/// The same from the result of each stage. With none, the answer is the first stage. Of the
/// options, only `cumulative`, `last_stage` and those about the answer apply.
History next_step(const Plan& plan, const std::vector<StageResult>& results,
                  const DataOptions& options = {}, const FrontEnd& front_end = {});

std::string to_text(const Plan& plan, const History& history, const TextStyle& style = {},
                    const FrontEnd& front_end = {});
std::string to_json(const Plan& plan, const History& history);
std::string to_html(const Plan& plan, const History& history);
std::string to_html(const Plan& plan, const History& history, const FrontEnd& front_end);

}  // namespace multistage::workflow
