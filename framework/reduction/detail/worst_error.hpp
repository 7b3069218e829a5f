#pragma once

#include <vector>

#include <multistage/reduction/detail/real_evaluator.hpp>

namespace multistage {

/// Finds the control's value at which a test rejects the null most often, where that matters.
///
/// The error is followed along a grid of values, which is finer than its wiggles where counts are
/// few, and each high peak is then refined. The values are all that there are if the data are
/// bounded. Otherwise they are those within a factor of 100 of the planning value, or of 4 for
/// measurements.
class WorstErrorSearch {
 public:
  explicit WorstErrorSearch(RealEvaluator& evaluator) : evaluator_(evaluator) {}

  WorstError over_all_values(const TestPolicy& policy);
  /// Only at the peaks that other tests have had, which is far quicker.
  Estimate at_known_peaks(const TestPolicy& policy);

 private:
  struct Point {
    double place;
    double error;
  };

  ParameterScale scale() const;
  bool covers_whole_range() const;
  Parameters truth_at(double place) const;
  std::vector<double> grid_for(Count first_stage) const;
  Point refined(const TestPolicy& policy, Point below, Point peak, Point above);

  RealEvaluator& evaluator_;
  std::vector<double> peaks_;
};

}  // namespace multistage
