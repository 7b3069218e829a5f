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
  /// See `loss_shares`. If there are any, the decision is the one of least expected loss.
  std::vector<double> shares;

  static BayesDecision from_losses(std::span<const double> losses, std::vector<double> shares = {});

  Action decide(std::span<const double> log_likelihoods) const;

  /// The decision at every position, where hypothesis i has log-likelihood lines[i].
  Schedule schedule(std::span<const Statistic::Line> lines, Count observations) const;
};

}  // namespace multistage
