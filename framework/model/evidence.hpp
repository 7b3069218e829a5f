#pragma once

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

  Count observations() const { return observations_; }
  double sum() const { return sum_; }
  /// See Statistic; 0 where there is none.
  double position() const { return position_; }
  /// Each less that of the first hypothesis.
  std::span<const double> log_likelihoods() const { return log_likelihoods_; }
  std::vector<double> posterior() const;

 private:
  Problem problem_;
  Statistic statistic_;
  Support support_;
  Count observations_ = 0;
  double sum_ = 0;
  double position_ = 0;
  std::vector<double> log_likelihoods_;
};

}  // namespace multistage
