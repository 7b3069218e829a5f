#pragma once

#include <functional>
#include <span>
#include <vector>

#include <multistage/model/observation_model.hpp>

namespace multistage {

/// The support of one variable, cut into cells at the quantiles of a sample, over which its density
/// can be summed or integrated. Simple and slow, and apart from the engines that it helps to check.
class Cells {
 public:
  using Function = std::function<double(double)>;

  Cells(Support support, Function log_density, std::vector<double> sample);

  std::size_t size() const { return edges_.size() + 1; }
  std::size_t cell_of(double x) const;
  /// The density's mass in each cell.
  std::vector<double> masses() const;
  /// The mean of `function`, which is not asked where the density is zero.
  double mean(const Function& function) const;

 private:
  double over_cell(std::size_t cell, const Function& function) const;
  double over_tail(double from, double bound, const Function& function) const;
  double over(double lower, double upper, const Function& function) const;

  Support support_;
  Function log_density_;
  std::vector<double> edges_;  ///< Cell i ends with edge i, which for counts is a half-integer.
};

}  // namespace multistage
