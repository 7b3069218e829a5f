#pragma once

#include <span>
#include <vector>

#include <multistage/model/statistic.hpp>
#include <multistage/policy/schedule.hpp>

namespace multistage {

/// The best decision on stopping: the hypothesis that it would cost most to reject. A tie goes to
/// the later one.
struct BayesDecision {
  std::vector<double> log_losses;  ///< Of prior times penalty, up to a constant.

  static BayesDecision from_losses(std::span<const double> losses);

  Action decide(std::span<const double> log_likelihoods) const;

  /// The decision at every position, where hypothesis i has log-likelihood lines[i].
  Schedule schedule(std::span<const Statistic::Line> lines, Count observations) const;
};

}  // namespace multistage
