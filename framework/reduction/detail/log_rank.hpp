#pragma once

#include <memory>
#include <vector>

#include <multistage/reduction/detail/stage_test.hpp>

namespace multistage {

/// A subject, or several alike, as they stand at a look.
struct Subject {
  double time = 0;
  bool has_event = false;
  bool is_control = false;
  double count = 1;
};

/// The treated arm's events less those expected at a hazard ratio, and their variance.
struct LogRank {
  double excess = 0;
  double variance = 0;

  /// Adds the events at one time, with so many of each arm at risk just before it.
  void add(double treated_events, double events, double treated, double controls,
           double hazard_ratio) {
    const double share = hazard_ratio * treated / (hazard_ratio * treated + controls);
    const double at_risk = treated + controls;
    excess += treated_events - events * share;
    if (at_risk > 1) variance += events * share * (1 - share) * (at_risk - events) / (at_risk - 1);
  }

  double z() const { return variance > 0 ? excess / std::sqrt(variance) : 0; }
};

/// A time that is censored at that of an event is at risk of it.
LogRank log_rank(std::vector<Subject> subjects, double hazard_ratio);

/// Its score is taken to be normal, with Schoenfeld's information: r / (1 + r)^2 for each event, at
/// an allocation r. It has no z from StageData. The arms must outlive it.
std::unique_ptr<StageTest> log_rank_test(const Arms& arms);

}  // namespace multistage
