#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include <multistage/sdk/family.hpp>

/// Standard normal draws by the ziggurat of Marsaglia and Tsang (2000), which covers the density
/// with layers of equal area. Boost's has 128 layers, and spends half its time on the 3% of draws
/// that miss a layer's core; this is the inner loop of simulation, so here there are 1024.
class Ziggurat {
 public:
  Ziggurat() noexcept {
    height_[1] = curve(tail_start);
    const double area = tail_start * height_[1] + std::sqrt(std::numbers::pi / 2) *
                                                      std::erfc(tail_start / std::numbers::sqrt2);
    width_[0] = area / height_[1];
    width_[1] = tail_start;
    for (std::size_t i = 2; i < layers; ++i) {
      height_[i] = height_[i - 1] + area / width_[i - 1];
      width_[i] = std::sqrt(-2 * std::log(height_[i]));
    }
    height_[layers] = 1;
  }

  double operator()(multistage::sdk::Random& random) const {
    while (true) {
      // The low bits choose the layer, and the high bits a point across it.
      const std::uint64_t word = random();
      const std::size_t i = word % layers;
      const double z = (static_cast<std::int64_t>(word) >> 11) * 0x1p-52 * width_[i];
      if (std::abs(z) < width_[i + 1]) [[likely]]
        return z;
      if (i == 0) return std::copysign(tail(random), z);
      if (std::lerp(height_[i], height_[i + 1], random.uniform()) < curve(z)) return z;
    }
  }

 private:
  static constexpr std::size_t layers = 1024;
  /// The one value for which the last layer ends at the curve's peak.
  static constexpr double tail_start = 4.038849846109505;

  static double curve(double z) { return std::exp(-z * z / 2); }

  static double tail(multistage::sdk::Random& random) {
    while (true) {
      const double excess = -std::log(random.uniform()) / tail_start;
      if (random.uniform() < curve(excess)) return tail_start + excess;
    }
  }

  std::array<double, layers + 1> width_{};
  std::array<double, layers + 1> height_{};
};
