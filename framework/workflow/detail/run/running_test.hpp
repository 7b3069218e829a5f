#pragma once

#include <deque>

#include <multistage/inference/detail/monitor.hpp>
#include <multistage/model/evidence.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/detail/data/datum.hpp>
#include <multistage/workflow/detail/run/departures.hpp>
#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// For LastStage::by_size: short by at most a quarter, and by at most 5 observations or a tenth,
/// whichever is more.
bool is_a_few_short(double taken, Count planned);

/// Whether a last stage of this size has ended.
bool is_finished(double taken, Count planned, LastStage last);

/// "log-likelihood ratio of good to bad is 2.601", against the likeliest other hypothesis.
std::string describe_lead(const Problem& problem, std::span<const double> likelihoods,
                          std::size_t decision);

/// Carries out a plan on data as they come, in constant memory. Data after the stop are counted.
class RunningTest {
 public:
  /// Both must outlive this. With `scores`, the plan's data are that model's score, and stages are
  /// asked for in its whole blocks.
  RunningTest(const Plan& plan, const DataOptions& options, const ScoreModel* scores = nullptr);

  /// Adds possible data to the stage under way. What is `doubted` is used like the rest.
  void add(const Datum& datum, bool doubted = false);
  /// Ends that stage, if it has any data, and asks the policy what to do next.
  void end_stage();
  /// Whether that stage has reached its planned size.
  bool stage_is_full() const { return taken_ >= planned(); }

  bool has_stopped() const { return action().stops(); }
  /// The plan's problem, with a hypothesis for each side if it has two.
  const Problem& problem() const { return monitor_.setting().problem; }
  const Evidence& evidence() const { return evidence_; }
  Count stages_finished() const { return stages_; }
  /// Of the stage under way.
  Count planned() const { return scores_ == nullptr ? action().size : in_whole_blocks(); }
  double taken() const { return taken_; }

  History finish(LastStage last);
  /// Whether the test has stopped, and would not have decided so had the doubted data told nothing.
  bool is_decided_by_doubted() const { return is_decided_by_doubted_; }

 private:
  void flush();
  Count in_whole_blocks() const;
  const Action& action() const { return monitor_.action(); }
  std::vector<double> posterior() const;
  void add_inference(History& history);

  const Plan& plan_;
  const DataOptions& options_;
  const ScoreModel* scores_;
  Monitor monitor_;
  Evidence evidence_;
  std::optional<Evidence> undoubted_;  ///< From the first doubted datum on.
  bool is_decided_by_doubted_ = false;
  bool has_data_ = false;

  std::vector<double> waiting_;  ///< Observations, kept so that the model sees them in batches.
  double taken_ = 0;             ///< In the stage under way.
  double sum_ = 0;
  double unused_ = 0;
  Count stages_ = 0;
  std::deque<Stage> recent_;
  std::vector<Stage> early_;
  Departures departures_;
  Count first_ignored_ = 0;  ///< The stage whose stop for futility the data went past.
};

}  // namespace multistage::workflow
