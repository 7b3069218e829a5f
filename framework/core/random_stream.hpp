#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace multistage {

/// Random 64-bit words from Philox4x32-10 (Salmon et al., 2011), a counter-based generator.
/// The words depend on `seed` and `stream` alone, on every processor. One thread a stream.
class RandomStream {
 public:
  static constexpr std::size_t block_size = 512;

  RandomStream(std::uint64_t seed, std::uint64_t stream) : seed_(seed), stream_(stream) {}

  /// The words not yet used: at least one. Valid until the next call of `peek` or `next`.
  std::span<const std::uint64_t> peek() {
    if (used_ == block_size) refill();
    return std::span(block_).subspan(used_);
  }

  /// Marks the first `count` words of the last `peek` as used.
  void consume(std::size_t count) { used_ += count; }

  std::uint64_t next() {
    const std::uint64_t word = peek().front();
    consume(1);
    return word;
  }

 private:
  void refill();

  alignas(64) std::array<std::uint64_t, block_size> block_;
  std::uint64_t seed_;
  std::uint64_t stream_;
  std::uint64_t counter_ = 0;
  std::size_t used_ = block_size;
};

}  // namespace multistage
