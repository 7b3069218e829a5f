#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include <multistage/core/detail/dispatch.hpp>
#include <multistage/core/detail/vector_math.hpp>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "multistage/core/detail/vector_math.cpp"
#include <hwy/foreach_target.h>
#include <multistage/core/detail/vector_math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace multistage::HWY_NAMESPACE {

/// out[i...] = the sum over k < terms of the vector term(k, i), for a block, four vectors at a
/// time.
template <class Term>
HWY_INLINE void fill_block(std::size_t terms, const Term& term, double* out) {
  const Doubles d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (std::ptrdiff_t i = 0; i < block_width; i += 4 * lanes) {
    auto sum0 = hn::Zero(d);
    auto sum1 = sum0;
    auto sum2 = sum0;
    auto sum3 = sum0;
    for (std::size_t k = 0; k < terms; ++k) {
      sum0 = hn::Add(sum0, term(k, i));
      sum1 = hn::Add(sum1, term(k, i + lanes));
      sum2 = hn::Add(sum2, term(k, i + 2 * lanes));
      sum3 = hn::Add(sum3, term(k, i + 3 * lanes));
    }
    hn::StoreU(sum0, d, out + i);
    hn::StoreU(sum1, d, out + i + lanes);
    hn::StoreU(sum2, d, out + i + 2 * lanes);
    hn::StoreU(sum3, d, out + i + 3 * lanes);
  }
}

HWY_INLINE double fold(std::array<double, block_width>& sums) {
  for (std::ptrdiff_t half = block_width / 2; half > 0; half /= 2) {
    for (std::ptrdiff_t i = 0; i < half; ++i) sums[i] += sums[i + half];
  }
  return sums[0];
}

double sum_of(const double* values, std::size_t count) {
  const std::size_t blocks = count / block_width;
  const double rest = std::accumulate(values + blocks * block_width, values + count, 0.0);
  if (blocks == 0) return rest;
  std::array<double, block_width> sums;
  const auto term = [&](std::size_t k, std::ptrdiff_t i)
                        HWY_ATTR { return hn::LoadU(Doubles(), values + k * block_width + i); };
  fill_block(blocks, term, sums.data());
  return fold(sums) + rest;
}

double dot_of(const double* weights, std::size_t count, const double* values) {
  const std::size_t blocks = count / block_width;
  const std::size_t done = blocks * block_width;
  const double rest = std::inner_product(weights + done, weights + count, values + done, 0.0);
  if (blocks == 0) return rest;
  std::array<double, block_width> sums;
  const auto term = [&](std::size_t k, std::ptrdiff_t i) HWY_ATTR {
    const std::size_t at = k * block_width + i;
    return hn::Mul(hn::LoadU(Doubles(), weights + at), hn::LoadU(Doubles(), values + at));
  };
  fill_block(blocks, term, sums.data());
  return fold(sums) + rest;
}

void correlate_dense(const double* weights, std::size_t count, const double* values, double* out) {
  const auto term = [&](std::size_t k, std::ptrdiff_t i) HWY_ATTR {
    return hn::Mul(hn::Set(Doubles(), weights[k]), hn::LoadU(Doubles(), values + k + i));
  };
  fill_block(count, term, out);
}

void correlate_sparse(const double* weights, std::size_t count, const std::int32_t* offsets,
                      const double* values, double* out) {
  const auto term = [&](std::size_t k, std::ptrdiff_t i) HWY_ATTR {
    return hn::Mul(hn::Set(Doubles(), weights[k]), hn::LoadU(Doubles(), values + offsets[k] + i));
  };
  fill_block(count, term, out);
}

void convolve(const double* shorter, std::ptrdiff_t few, const double* longer, std::ptrdiff_t many,
              double* HWY_RESTRICT out) {
  if (few <= 3) {
    for (std::ptrdiff_t k = 0; k < few; ++k) {
      const double factor = shorter[k];
      if (factor == 0) continue;
      for (std::ptrdiff_t i = 0; i < many; ++i) out[k + i] += factor * longer[i];
    }
    return;
  }
  thread_local std::vector<double> padded;
  padded.assign(block_width, 0.0);
  padded.insert(padded.end(), longer, longer + many);
  padded.resize(many + 2 * block_width);
  const std::ptrdiff_t length = few + many - 1;
  std::array<double, block_width> block;
  for (std::ptrdiff_t start = 0; start < length; start += block_width) {
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(0, start - many + 1);
    const double* values = padded.data() + block_width + start - from;
    const auto term = [&](std::size_t k, std::ptrdiff_t i) HWY_ATTR {
      return hn::Mul(hn::Set(Doubles(), shorter[from + k]), hn::LoadU(Doubles(), values - k + i));
    };
    fill_block(std::min(few, start + block_width) - from, term, block.data());
    const std::ptrdiff_t count = std::min(block_width, length - start);
    for (std::ptrdiff_t i = 0; i < count; ++i) out[start + i] += block[i];
  }
}

void exponentiate_all(double* values, std::size_t count) {
  const Doubles d;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    hn::StoreU(exponential(hn::LoadU(d, values + i)), d, values + i);
  }
  for (; i < count; ++i) values[i] = hn::GetLane(exponential(hn::Set(d, values[i])));
}

}  // namespace multistage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace multistage {

double sum(std::span<const double> values) {
  return MULTISTAGE_DISPATCH(sum_of)(values.data(), values.size());
}

double dot(std::span<const double> weights, const double* values) {
  return MULTISTAGE_DISPATCH(dot_of)(weights.data(), weights.size(), values);
}

void correlate(std::span<const double> weights, const double* values, double* out) {
  MULTISTAGE_DISPATCH(correlate_dense)(weights.data(), weights.size(), values, out);
}

void correlate(std::span<const double> weights, const std::int32_t* offsets, const double* values,
               double* out) {
  MULTISTAGE_DISPATCH(correlate_sparse)(weights.data(), weights.size(), offsets, values, out);
}

void convolve_add(std::span<const double> a, std::span<const double> b, double* out) {
  if (a.size() > b.size()) std::swap(a, b);
  MULTISTAGE_DISPATCH(convolve)(a.data(), std::ssize(a), b.data(), std::ssize(b), out);
}

void exponentiate(std::span<double> values) {
  MULTISTAGE_DISPATCH(exponentiate_all)(values.data(), values.size());
}

}  // namespace multistage
#endif
