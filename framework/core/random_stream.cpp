#include <multistage/core/detail/dispatch.hpp>
#include <multistage/core/random_stream.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "multistage/core/random_stream.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace multistage::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Philox4x32-10 of the counters (first + i, stream), i < half. Each 32-bit word of the state is
/// the low half of a 64-bit lane, where the widening multiply wants it; the high halves are junk
/// until the end. Counter i fills out[i] and out[half + i].
void philox(std::uint64_t seed, std::uint64_t stream, std::uint64_t first, std::size_t half,
            std::uint64_t* out) {
  const hn::ScalableTag<std::uint64_t> d;
  const auto multiply = [&](auto a, std::uint32_t factor) HWY_ATTR {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(d, (hn::GetLane(a) & 0xFFFFFFFFU) * factor);
#else
    const hn::Repartition<std::uint32_t, decltype(d)> narrow;
    return hn::MulEven(hn::BitCast(narrow, a), hn::Set(narrow, factor));
#endif
  };
  const auto low_half = hn::Set(d, 0xFFFFFFFFU);
  for (std::size_t i = 0; i < half; i += hn::Lanes(d)) {
    auto c0 = hn::Add(hn::Iota(d, 0), hn::Set(d, first + i));
    auto c1 = hn::ShiftRight<32>(c0);
    auto c2 = hn::Set(d, stream);
    auto c3 = hn::Set(d, stream >> 32);
    auto key0 = static_cast<std::uint32_t>(seed);
    auto key1 = static_cast<std::uint32_t>(seed >> 32);
    for (int round = 0; round < 10; ++round) {
      const auto product0 = multiply(c0, 0xD2511F53U);
      const auto product1 = multiply(c2, 0xCD9E8D57U);
      c0 = hn::Xor(hn::ShiftRight<32>(product1), hn::Xor(c1, hn::Set(d, key0)));
      c2 = hn::Xor(hn::ShiftRight<32>(product0), hn::Xor(c3, hn::Set(d, key1)));
      c1 = product1;
      c3 = product0;
      key0 += 0x9E3779B9U;
      key1 += 0xBB67AE85U;
    }
    hn::StoreU(hn::Or(hn::And(c0, low_half), hn::ShiftLeft<32>(c1)), d, out + i);
    hn::StoreU(hn::Or(hn::And(c2, low_half), hn::ShiftLeft<32>(c3)), d, out + half + i);
  }
}

}  // namespace multistage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace multistage {

void RandomStream::refill() {
  constexpr std::size_t half = block_size / 2;
  MULTISTAGE_DISPATCH(philox)(seed_, stream_, counter_, half, block_.data());
  counter_ += half;
  used_ = 0;
}

}  // namespace multistage
#endif
