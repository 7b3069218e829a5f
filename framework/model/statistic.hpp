#pragma once

#include <span>
#include <vector>

#include <multistage/model/problem.hpp>

namespace multistage {

struct Interval {
  double from = 0;
  double to = 0;
};

/// The one number, the *position*, that carries all that the data say, where there is one.
///
/// It is a sum over the observations. With two hypotheses it is log f_1 / f_0, in any family. For
/// Goal::cross it is the sum of the observations. With more hypotheses it exists only if they lie
/// in a one-parameter exponential family, and is then log f_1 / f_0 too, or the sum of the
/// observations where that is sufficient.
class Statistic {
 public:
  /// position = slope * (sum of the observations) + drift * (number of observations)
  struct Line {
    double slope = 1;
    double drift = 0;
  };

  explicit Statistic(const Problem& problem);

  bool exists() const { return !coefficients_.empty(); }

  /// The position in terms of the data's sum; nothing if the sum is not sufficient.
  const std::optional<Line>& on_sum() const { return on_sum_; }

  /// Each observation's contribution to the position. Needs `exists()`.
  void increments(std::span<const double> values, std::span<double> out) const;

  /// Each hypothesis's log-likelihood less that of the first. Needs `exists()`.
  void log_likelihoods(double position, Count observations, std::span<double> out) const;

  /// For each hypothesis, that log-likelihood as slope * position + drift * observations.
  const std::vector<Line>& coefficients() const { return coefficients_; }

  /// The same for any distribution; nothing if the position is not sufficient for it.
  std::optional<Line> coefficients_of(const Parameters& parameters) const;

  /// The positions outside which one hypothesis leads all others by `lead`. Needs two or more.
  Interval undecided(Count observations, double lead) const;

  /// How fast the log-likelihood ratio of two neighbouring hypotheses changes with the position,
  /// for the pair where it is fastest.
  double steepness() const;

 private:
  Problem problem_;
  std::vector<double> probes_;  ///< Typical observations, on which linearity is tested.
  std::optional<Line> on_sum_;
  std::vector<Line> coefficients_;
};

}  // namespace multistage
