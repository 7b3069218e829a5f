#pragma once

#include <deque>

#include <multistage/model/evidence.hpp>
#include <multistage/workflow/detail/data/data_reader.hpp>
#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// For LastStage::by_size: short by at most a quarter, and by at most 5 observations or a tenth,
/// whichever is more.
bool is_a_few_short(Count taken, Count planned);

/// Carries out a plan on data as they come, in constant memory. Data after the stop are counted.
class RunningTest {
 public:
  /// The plan must outlive this.
  explicit RunningTest(const Plan& plan);

  /// Adds possible data to the stage under way.
  void add(Count size, double sum);
  /// Ends that stage, if it has any data, and asks the policy what to do next.
  void end_stage();
  /// Whether that stage has reached its planned size.
  bool stage_is_full() const { return taken_ >= action_.size; }

  History finish(LastStage last);

 private:
  void flush();
  void warn_of_departures(History& history) const;

  const Plan& plan_;
  Evidence evidence_;
  Action action_;
  std::vector<double> waiting_;  ///< Observations, kept so that the model sees them in batches.
  Count taken_ = 0;              ///< In the stage under way.
  double sum_ = 0;
  Count unused_ = 0;
  Count stages_ = 0;
  std::deque<Stage> recent_;
  std::vector<Stage> early_;
  std::vector<Stage> first_departures_;
  Count departures_ = 0;
  Count oversized_ = 0;  ///< Stages that broke the plan's limits on size.
};

/// The test after all the data in a file. `last` overrides the rule for the form of the file.
History run_test(const Plan& plan, DataReader& data, std::optional<LastStage> last);

}  // namespace multistage::workflow
