#pragma once

#include <multistage/workflow/detail/data/datum.hpp>
#include <multistage/workflow/memo.hpp>

namespace multistage::workflow {

/// Finds data that fit no hypothesis.
///
/// Each test compares a hypothesis f with some other distribution g, and raises an alarm if the
/// likelihood ratio g / f is at least K under every hypothesis. Under f that ratio ever gets so
/// high with chance 1 / K at most (Markov's and Ville's inequalities), so no tail has to be
/// integrated.
///
/// For one observation, g is a Cauchy distribution about the typical values. For a sum, it is an
/// even mixture of exponential tilts of f, whose ratio is also right for an exposure or a time on
/// test.
class FitTest {
 public:
  /// The chance of a false alarm in any row, however many there are; and the same for the whole.
  static constexpr double false_alarm = 3e-6;

  /// The arguments must outlive this.
  FitTest(const Problem& problem, const PossibleData& possible, DistributionMemo& memo)
      : problem_(problem), possible_(possible), memo_(memo) {}

  /// To be asked once of each datum, in order.
  bool is_wild(const Datum& datum);
  /// Whether data of this size and sum would pass, as a whole.
  bool fits(double size, double sum);
  /// Whether one observation is no surprise.
  bool is_ordinary(double value);
  /// Of one observation under each hypothesis. Needs a sufficient sum.
  std::vector<double> means();

 private:
  struct Centre {
    double location;
    double scale;
  };

  /// The least, over the hypotheses, of log g / f.
  double surprise(double value);
  double surprise(double size, double sum);
  /// The mean, and then in pairs a tilt t and log E exp(t (X - mean)).
  const std::vector<double>& tilts(const Parameters& parameters);

  const Problem& problem_;
  const PossibleData& possible_;
  DistributionMemo& memo_;
  double data_ = 0;
  Interval ordinary_{infinity, -infinity};  ///< Values that need no test.
  std::vector<Centre> centres_;
};

}  // namespace multistage::workflow
