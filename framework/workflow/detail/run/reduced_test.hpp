#pragma once

#include <array>
#include <vector>

#include <multistage/reduction/detail/effect_inference.hpp>
#include <multistage/reduction/detail/log_rank.hpp>
#include <multistage/workflow/detail/run/guesses.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>

namespace multistage::workflow {

/// Carries out the plan of a reduced problem: it turns each stage's real data into the score, and
/// has a RunningTest follow that. Only subjects' times, which the log-rank test must sort, take
/// memory.
class ReducedTest {
 public:
  /// All three must outlive this.
  ReducedTest(const Plan& plan, const DataOptions& options, RunningTotalsGuess& totals);

  /// Adds possible data of one arm to the stage under way; for times to events, a subject as they
  /// stand at its end.
  void add(const Datum& datum);
  /// In their place: an analysis of all the data so far, which are this many. Throws InputError, in
  /// words that follow its name, unless they are more than before.
  void add_analysis(double observations, const EffectEstimate& estimate);

  /// Gives that stage's z to the test, if it has any data. Throws InputError if it has none that
  /// can be used.
  void close_stage();
  void end_stage();
  bool stage_is_full() const { return size() >= test_.planned(); }
  const RunningTest& test() const { return test_; }

  History finish(LastStage last);

 private:
  double size() const;
  void flush();
  /// Why the stage under way has no z; empty if it has one.
  std::string fault() const;
  void close_look();
  void hand_over(double size, double score);
  ArmResult result_of(const ArmData& data, double sum) const;
  void warn_of_guesses(History& history) const;
  void check_standard_error(History& history) const;

  const ScoreModel& model_;
  Plan of_score_;
  RunningTest test_;
  RunningTotalsGuess& totals_;

  // Of the stage under way: for the treated, and for the controls.
  std::array<ArmData, 2> arms_;
  std::array<double, 2> sums_{};
  std::array<std::vector<double>, 2> waiting_;
  bool has_data_ = false;
  bool lacks_spread_ = false;
  std::vector<Subject> subjects_;

  RealData used_;
  StageData all_;
  std::vector<std::vector<ArmResult>> results_;  ///< Of each stage.
  double seen_ = 0;                              ///< With the data after the stop.
  Count stages_off_allocation_ = 0;
};

}  // namespace multistage::workflow
