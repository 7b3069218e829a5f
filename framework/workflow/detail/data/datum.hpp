#pragma once

#include <optional>

#include <multistage/workflow/detail/data/possible.hpp>

namespace multistage::workflow {

/// What one row, or one cell of a wide row, adds to a test.
struct Datum {
  enum class Kind {
    observation,
    repeated,  ///< `size` observations of one value.
    lifetime,  ///< Of size 1 if it ended in failure, and 0 if it was censored.
    total,
  };

  Kind kind = Kind::observation;
  double size = 1;
  double sum = 0;
  double value = 0;  ///< Unless it is a total.
  Count row = 0;
  bool starts_stage = false;
  bool is_control = false;
  double squares = -1;  ///< Of a total, about its mean; negative if that is not known.
};

/// Turns totals so far into what each row adds.
class RunningTotals {
 public:
  /// Throws InputError, in words that follow the row, if no data could add that.
  void take_difference(Datum& datum, const PossibleData& possible);

 private:
  double size_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  std::vector<double> times_;  ///< That each value has been observed.
};

}  // namespace multistage::workflow
