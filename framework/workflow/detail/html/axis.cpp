#include <algorithm>
#include <cmath>

#include <multistage/workflow/detail/html/axis.hpp>
#include <multistage/workflow/detail/report/digits.hpp>

namespace multistage::workflow {
namespace {

/// 1, 2 or 5 times a power of ten, and near `rough`.
double round_step(double rough) {
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  const double share = rough / power;
  return power * (share < 1.5 ? 1 : share < 3.5 ? 2 : share < 7.5 ? 5 : 10);
}

}  // namespace

Scale::Scale(const Axis& axis, const std::vector<double>& values, int intervals)
    : logarithmic_(axis.logarithmic) {
  if (!axis.categories.empty()) {
    least_ = -0.5;
    most_ = axis.categories.size() - 0.5;
    for (const std::string& name : axis.categories) ticks_.push_back({1.0 * ticks_.size(), name});
    return;
  }
  for (const double value : values) {
    if (!can_show(value)) continue;
    least_ = std::min(least_, transformed(value));
    most_ = std::max(most_, transformed(value));
  }
  if (least_ > most_) least_ = most_ = 0;
  if (axis.least) least_ = transformed(*axis.least);
  if (axis.most) most_ = transformed(*axis.most);
  if (!(most_ - least_ > 1e-11 * std::abs(least_) + 1e-305)) {
    const double room = least_ == 0 ? 1 : std::abs(least_) / 10;
    most_ = least_ + room;
    if (!axis.least) least_ -= room;
  }
  logarithmic_ ? fit_logarithmic(intervals) : fit_linear(axis, intervals);
}

void Scale::fit_linear(const Axis& axis, int intervals) {
  const double step = std::max(round_step((most_ - least_) / intervals), axis.whole ? 1.0 : 0.0);
  if (!axis.least) least_ = std::floor(least_ / step) * step;
  if (!axis.most) most_ = std::ceil(most_ / step + 0.05) * step;
  const double first = std::ceil(least_ / step - 1e-6);
  for (int i = 0; i <= 4 * intervals && (first + i) * step <= most_ + 1e-6 * step; ++i) {
    ticks_.push_back({(first + i) * step, plain((first + i) * step, 12)});
  }
}

void Scale::fit_logarithmic(int intervals) {
  const double decades = most_ - least_;
  least_ -= decades / 25;
  most_ += decades / 25;
  const int stride = static_cast<int>(round_step(std::ceil(decades / intervals)));
  for (auto power = static_cast<int>(std::floor(least_)); power <= most_; ++power) {
    for (const double multiple : {1.0, 2.0, 5.0}) {
      const double value = multiple * std::pow(10.0, power);
      const bool wanted = multiple == 1 ? power % stride == 0 : 2 * decades <= intervals;
      if (wanted && transformed(value) >= least_ && transformed(value) <= most_) {
        ticks_.push_back({value, plain(value)});
      }
    }
  }
}

std::pair<double, double> Scale::ends() const {
  return logarithmic_ ? std::pair(std::pow(10.0, least_), std::pow(10.0, most_))
                      : std::pair(least_, most_);
}

bool Scale::can_show(double value) const { return std::isfinite(transformed(value)); }

double Scale::transformed(double value) const { return logarithmic_ ? std::log10(value) : value; }

double Scale::share(double value) const {
  const double share = (transformed(value) - least_) / (most_ - least_);
  return share > 0 ? std::min(share, 1.0) : 0;
}

}  // namespace multistage::workflow
