// Vector helpers, compiled once for each Highway target: hence the toggling include guard.
#if defined(MULTISTAGE_VECTOR_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULTISTAGE_VECTOR_MATH_INL
#undef MULTISTAGE_VECTOR_MATH_INL
#else
#define MULTISTAGE_VECTOR_MATH_INL
#endif

#include <array>
#include <cstdint>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace multistage::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// At most eight doubles, so that eight running sums can be kept alike on every target.
using Doubles = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Doubles>;

/// Highway's own Exp fuses multiplies with adds where the processor can, and so differs by target.
HWY_INLINE Vector exponential(Vector x) {
  const Doubles d;
  const hn::RebindToSigned<Doubles> integers;
  const auto rounder = hn::Set(d, 0x1.8p52 + 1023);  // Leaves the biased exponent in the low bits.
  const auto clamped = hn::Max(x, hn::Set(d, -708));
  const auto shifted = hn::Add(hn::Mul(clamped, hn::Set(d, 0x1.71547652b82fep0)), rounder);
  const auto power = hn::Sub(shifted, rounder);
  const auto rest = hn::Sub(hn::Sub(clamped, hn::Mul(power, hn::Set(d, 0x1.62e42fee00000p-1))),
                            hn::Mul(power, hn::Set(d, 0x1.a39ef35793c76p-33)));
  static constexpr auto taylor = [] {
    std::array<double, 14> terms{1};
    for (std::size_t i = 1; i < terms.size(); ++i) terms[i] = terms[i - 1] / i;
    return terms;
  }();
  // Even and odd terms apart, which halves the process of dependent operations.
  const auto square = hn::Mul(rest, rest);
  auto even = hn::Set(d, taylor[12]);
  auto odd = hn::Set(d, taylor[13]);
  for (int i = 10; i >= 0; i -= 2) {
    even = hn::Add(hn::Mul(even, square), hn::Set(d, taylor[i]));
    odd = hn::Add(hn::Mul(odd, square), hn::Set(d, taylor[i + 1]));
  }
  const auto scale = hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(integers, shifted)));
  return hn::IfThenZeroElse(hn::Lt(x, clamped), hn::Mul(hn::Add(even, hn::Mul(odd, rest)), scale));
}

}  // namespace multistage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
