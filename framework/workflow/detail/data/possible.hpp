#pragma once

#include <multistage/model/evidence.hpp>

namespace multistage::workflow {

/// What data a problem's model allows. The checks throw InputError, in words that follow the value.
class PossibleData {
 public:
  explicit PossibleData(const Problem& problem);

  /// Observations are 0 or 1.
  bool is_binary() const { return support_ == Support{true, 0, 1}; }

  /// Observations are the events of a Poisson process in a unit, so a size is an exposure.
  bool has_exposures() const { return has_exposures_; }
  /// Observations are lifetimes with a constant hazard, so a size counts failures, and a sum is the
  /// time on test.
  bool has_lifetimes() const { return has_lifetimes_; }
  bool sum_is_sufficient() const { return evidence_.sum_is_sufficient(); }
  const Support& support() const { return support_; }

  void check_value(double value) const;
  /// For a count of the observations that have this value.
  void check_category(std::size_t value) const;
  void check_size(double size) const;
  bool is_possible_sum(double size, double sum) const;
  void check_sum(double size, double sum) const;
  /// For counts, the whole number of which the mean is a rounding.
  double sum_from_mean(double size, double mean) const;

  /// The log density of an observation near this, under the hypothesis that likes it best.
  double log_likelihood(double value) const;
  /// The same for the mean of `size` observations with this sum; -infinity if there can be none.
  double log_likelihood(double size, double sum) const;

 private:
  Problem problem_;
  Evidence evidence_;
  Support support_;
  bool has_exposures_ = false;
  bool has_lifetimes_ = false;
};

/// Throws InputError, in words that follow the number, unless it can count observations.
void check_count(double count);

}  // namespace multistage::workflow
