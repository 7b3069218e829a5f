#pragma once

#include <vector>

#include <multistage/inference/detail/monitor.hpp>
#include <multistage/inference/detail/outcomes.hpp>

namespace multistage {

/// The tails of a stopped test's outcome, under any distribution.
///
/// Where a later stage was off plan, nobody knows what would have happened on other paths. The
/// outcome is then replaced by its backward image (Gao, Liu and Mehta 2013): that outcome of the
/// test in force before the departure which has the same tail, given the data up to there. The
/// tails so stay valid however the sizes were chosen.
class TestAsRun {
 public:
  /// `obeyed` is as for Monitor::rules.
  TestAsRun(Monitor& monitor, bool obeyed, WorkAllowed& work);

  const Resolution& resolution() const { return resolution_; }
  void set_cutoff(double cutoff) { resolution_.cutoff = cutoff; }

  /// The chance of an outcome at least as high (`side` +1), or at least as low (-1).
  Estimate tail(const Parameters& truth, int side, Order order);
  /// Of the test whose first stage has the size that it had.
  double type_one_error();

  /// The mean of the position after the first stage, divided by its size, given the final number
  /// of observations and position. No later stage may have been off plan. It is the same under any
  /// `truth` for which the position is sufficient; nothing if those data are all but impossible.
  std::optional<Estimate> first_step_given_end(const Parameters& truth, double position);

 private:
  Monitor& monitor_;
  Rules& rules_;
  WorkAllowed& work_;
  /// The first stage, and each later one that was off plan; and what was planned in their place.
  std::vector<NextStage> actual_;
  std::vector<NextStage> planned_;
  NextStage last_;
  Resolution resolution_;
};

}  // namespace multistage
