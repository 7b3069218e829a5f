#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <multistage/simulate/detail/histogram.hpp>

namespace multistage::simulation {

Count Histogram::top_of(Count bin) const { return std::min(least_ + (bin << shift_), greatest_); }

void Histogram::extend_to(Count value) {
  greatest_ = value;
  for (; bin_of(value) >= max_bins; ++shift_) {
    for (std::size_t bin = 1; bin < counts_.size(); ++bin) {
      const Count count = std::exchange(counts_[bin], 0);
      counts_[(bin + 1) / 2] += count;
    }
  }
  counts_.resize(bin_of(value) + 1);
}

void Histogram::add(Count value, Count times) {
  if (times == 0) return;
  if (value > greatest_) extend_to(value);
  counts_[bin_of(value)] += times;
}

void Histogram::add(std::span<const double> values) {
  for (auto next = values.begin(); next != values.end();) {
    if (*next > greatest_) extend_to(static_cast<Count>(*next));
    // Copies, which the compiler need not read again after each count changes.
    const Count greatest = greatest_;
    const Count offset = (Count{1} << shift_) - 1 - least_;
    const int shift = shift_;
    for (Count* counts = counts_.data(); next != values.end(); ++next) {
      const auto value = static_cast<Count>(*next);
      if (value > greatest) break;
      ++counts[(value + offset) >> shift];
    }
  }
}

void Histogram::merge(const Histogram& other) {
  if (other.greatest_ > greatest_) extend_to(other.greatest_);
  for (Count bin = 0; bin < std::ssize(other.counts_); ++bin) {
    add(other.top_of(bin), other.counts_[bin]);
  }
}

Distribution Histogram::distribution() const {
  const auto total = static_cast<double>(std::reduce(counts_.begin(), counts_.end()));
  Distribution law{.method = Method::simulation,
                   .resolution = Count{1} << shift_,
                   .error = std::min(1.0, std::sqrt(std::log(2 / 0.05) / (2 * total))),
                   .maximum = greatest_};
  for (Count bin = 0; bin < std::ssize(counts_); ++bin) {
    if (counts_[bin] == 0) continue;
    law.values.push_back(top_of(bin));
    law.probabilities.push_back(counts_[bin] / total);
  }
  return law;
}

}  // namespace multistage::simulation
