#pragma once

#include <multistage/model/evidence.hpp>

namespace multistage::workflow {

/// What data a problem's model allows. The checks throw InputError, in words that follow the value.
class PossibleData {
 public:
  explicit PossibleData(const Problem& problem);

  /// Observations are 0 or 1.
  bool is_binary() const { return support_ == Support{true, 0, 1}; }

  void check_value(double value) const;
  void check_sum(Count size, double sum) const;

  /// The log density of an observation near this, under the hypothesis that likes it best.
  double log_likelihood(double value) const;
  /// The same for the mean of `size` observations with this sum; -infinity if there can be none.
  double log_likelihood(Count size, double sum) const;

 private:
  Problem problem_;
  Evidence evidence_;
  Support support_;
};

}  // namespace multistage::workflow
