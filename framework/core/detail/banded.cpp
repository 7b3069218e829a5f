#include <algorithm>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/banded.hpp>
#include <multistage/core/detail/vector_math.hpp>

namespace multistage {

BandedSystem::BandedSystem(Count count, Count lower, Count upper, std::size_t sides)
    : count_(count),
      lower_(lower),
      upper_(upper),
      row_(lower + 1 + upper),
      factors_(count * upper),
      solutions_(sides, std::vector<double>(count + upper)) {}

void BandedSystem::finish_row(Count index, std::span<const double> right) {
  throw_if_cancelled();
  double* const diagonal = &row_[lower_];
  for (std::size_t side = 0; side < right.size(); ++side) solutions_[side][index] = right[side];
  for (Count offset = -std::min(index, lower_); offset < 0; ++offset) {
    const double factor = diagonal[offset];
    for (std::vector<double>& x : solutions_) x[index] += factor * x[index + offset];
    if (upper_ > 0) convolve_add({&factor, 1}, upper_row(index + offset), diagonal + offset + 1);
  }
  const double pivot = 1 / (1 - *diagonal);
  for (std::vector<double>& x : solutions_) x[index] *= pivot;
  for (Count k = 0; k < upper_; ++k) upper_row(index)[k] = diagonal[k + 1] * pivot;
  std::ranges::fill(row_, 0);
}

std::vector<std::vector<double>> BandedSystem::solve() && {
  for (std::vector<double>& x : solutions_) {
    for (Count i = count_ - 1; i >= 0; --i) x[i] += dot(upper_row(i), x.data() + i + 1);
    x.resize(count_);
  }
  return std::move(solutions_);
}

}  // namespace multistage
