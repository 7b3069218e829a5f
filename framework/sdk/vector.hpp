#pragma once

// For inner loops. The SDK calls a family in loops that the compiler can turn into vector code, if
// the member has no loop and calls nothing in the C library.

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <numbers>

namespace multistage::sdk {

/// terms[0] + terms[1] x + terms[2] x^2 + ..., by Estrin's scheme, whose steps can overlap.
template <std::size_t Size>
double polynomial(const std::array<double, Size>& terms, double x) {
  if constexpr (Size == 1) {
    return terms[0];
  } else {
    std::array<double, (Size + 1) / 2> pairs{};
    pairs.back() = terms.back();
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Size / 2; ++i) pairs[i] = terms[2 * i] + terms[2 * i + 1] * x;
    return polynomial(pairs, x * x);
  }
}

/// The logarithm of a positive, finite, normal number, to 1e-15 relative; of any other, NaN.
inline double vector_log(double x) {
  // x = 2^power * rest, with the rest between sqrt(1/2) and sqrt(2).
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto least_rest = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  const std::uint64_t bits = std::bit_cast<std::uint64_t>(x) + (one - least_rest);
  const double power =
      std::bit_cast<double>(bits >> 52 | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  const auto rest = std::bit_cast<double>((bits << 12 >> 12) + least_rest);
  // log rest = 2 atanh s.
  const double s = (rest - 1) / (rest + 1);
  constexpr std::array terms{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                             2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const double log = power * std::numbers::ln2 + s * polynomial(terms, s * s);
  return x >= std::numeric_limits<double>::min() ? log + (x - x)
                                                 : std::numeric_limits<double>::quiet_NaN();
}

namespace detail {

#if defined(__x86_64__)
/// Without fused multiply-adds, which would change the results.
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Loop& loop) {
  loop();
}
#endif

/// Runs `loop`, compiled for the wider vectors if the processor has them.
template <class Loop>
void vectorised(const Loop& loop) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return with_avx2(loop);
#endif
  loop();
}

}  // namespace detail
}  // namespace multistage::sdk
