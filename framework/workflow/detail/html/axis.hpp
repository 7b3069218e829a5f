#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage::workflow {

struct Axis {
  std::string label;
  std::optional<double> least;  ///< By default, a round number beyond the data.
  std::optional<double> most;
  bool whole = false;  ///< Ticks fall on whole numbers only.
  bool logarithmic = false;
  std::vector<std::string> categories;  ///< If given, the ticks' names at 0, 1, ...
};

/// An axis fitted to its data.
class Scale {
 public:
  struct Tick {
    double value = 0;
    std::string text;
  };

  /// With about `intervals` steps between ticks. Values that the axis cannot show are ignored.
  Scale(const Axis& axis, const std::vector<double>& values, int intervals);

  bool can_show(double value) const;
  /// Where a value lies, from 0 at the least to 1 at the most; cut off at both.
  double share(double value) const;
  /// The values at its two ends.
  std::pair<double, double> ends() const;
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  double transformed(double value) const;
  void fit_linear(const Axis& axis, int intervals);
  void fit_logarithmic(int intervals);

  bool logarithmic_;
  double least_ = infinity;  ///< Transformed, as is `most_`.
  double most_ = -infinity;
  std::vector<Tick> ticks_;
};

}  // namespace multistage::workflow
