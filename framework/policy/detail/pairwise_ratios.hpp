#pragma once

#include <vector>

#include <multistage/policy/stopping_rule.hpp>

namespace multistage {

/// Information numbers or variances this close, relatively, are equal: some come from quadrature.
inline constexpr double moment_tolerance = 1e-7;

/// One hypothesis's lead over another as a random walk, under the first of them: the paper's
/// power-one test. For Goal::cross, where both are 0, it is the sum of the observations.
struct PairwiseRatio {
  std::size_t leader = 0;
  std::size_t rival = 0;
  double drift = 0;      ///< mu = I / sigma
  double deviation = 0;  ///< sigma

  double information() const { return drift * deviation; }
};

/// The ratios that a goal involves, with the stopping rule that sets their boundaries: every
/// ordered pair of hypotheses for Goal::decide, ordered by leader and then rival, and one
/// otherwise.
class PairwiseRatios {
 public:
  PairwiseRatios(const Problem& problem, StoppingRule rule);
  /// From what `store` wrote. Throws InputError if that is damaged.
  PairwiseRatios(const Problem& problem, const PolicyRecord& record);
  void store(PolicyRecord& record) const;

  const StoppingRule& rule() const { return rule_; }
  /// h = d / c, kept finite.
  double cost_ratio() const { return cost_ratio_; }

  std::size_t size() const { return pair_ratios_.size(); }
  const PairwiseRatio& operator[](std::size_t index) const { return pair_ratios_[index]; }
  auto begin() const { return pair_ratios_.begin(); }
  auto end() const { return pair_ratios_.end(); }

  /// The ratios of one leader are this many, and begin at the index leader * per_leader().
  std::size_t per_leader() const {
    return rule_.goal == Goal::decide ? rule_.thresholds.size() - 1 : 1;
  }

  /// The likeliest hypothesis that the test can accept; of tied ones, the last.
  std::size_t leader(const State& state) const;

  bool has_crossed(const PairwiseRatio& pair_ratio, const State& state) const {
    return rule_.shortfall(state, pair_ratio.leader, pair_ratio.rival) <= tie_tolerance;
  }
  /// x: how far the walk is from its boundary, in standard deviations of a step.
  double distance(const PairwiseRatio& pair_ratio, const State& state) const {
    return rule_.shortfall(state, pair_ratio.leader, pair_ratio.rival) / pair_ratio.deviation;
  }
  /// a: the distance before any data.
  double initial_distance(const PairwiseRatio& pair_ratio) const {
    return rule_.thresholds[pair_ratio.rival] / pair_ratio.deviation;
  }

  /// The share of its initial distance that (4.3) leaves a ratio after a first stage sized for
  /// the most informative one; 0 if it is as informative as that.
  double share_after_exploration(const PairwiseRatio& pair_ratio) const;

 private:
  StoppingRule rule_;
  double cost_ratio_;
  std::vector<PairwiseRatio> pair_ratios_;
};

}  // namespace multistage
