#pragma once

#include <cmath>
#include <span>
#include <vector>

#include <multistage/model/statistic.hpp>

namespace multistage {

/// What the data seen so far say. Memory does not grow with the data.
class Evidence {
 public:
  explicit Evidence(const Problem& problem);

  /// Whether the model gives `value` a positive density.
  bool is_possible(double value) const;
  /// Whether `size` observations can have this sum.
  bool is_possible_sum(Count size, double sum) const;

  /// Whether `add_sum` may be called: the data matter only through their number and sum.
  bool sum_is_sufficient() const { return statistic_.on_sum().has_value(); }

  /// Both throw InputError for impossible data.
  void add(std::span<const double> values);
  void add_sum(Count size, double sum);
  /// `times` observations of one value.
  void add_repeated(double value, Count times);
  /// As `add_sum`, for a family whose likelihood has the same form at any size from 0 up: counts of
  /// events in an exposure, or failures in a time on test. The caller vouches for that.
  void add_exposure(double size, double sum);

  /// The sizes added so far, rounded if they are not whole; and the same, not rounded.
  Count observations() const { return std::llround(exposure_); }
  double exposure() const { return exposure_; }
  double sum() const { return sum_; }
  /// See Statistic; 0 where there is none.
  double position() const { return position_; }
  /// Each less that of the first hypothesis.
  std::span<const double> log_likelihoods() const { return log_likelihoods_; }
  std::vector<double> posterior() const;
  /// The position after `observations` at which the two likeliest hypotheses stand as they do now.
  double position_after(Count observations) const;

 private:
  /// Each of `values`, `times` over.
  void add(std::span<const double> values, Count times);

  Problem problem_;
  Statistic statistic_;
  Support support_;
  double exposure_ = 0;
  double sum_ = 0;
  double position_ = 0;
  std::vector<double> log_likelihoods_;
};

}  // namespace multistage
