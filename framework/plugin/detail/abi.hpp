#pragma once

// Passing arrays and random words to a plugin, and checking what comes back. Internal.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include <multistage/model/observation_model.hpp>
#include <multistage/sdk/plugin.h>
#include <multistage/sdk/vector.hpp>

namespace multistage::abi {

inline multistage_values values(std::span<const double> span) { return {span.data(), span.size()}; }
inline multistage_results results(std::span<double> span) { return {span.data(), span.size()}; }

/// Lends a stream to a plugin, and afterwards marks as used the words that it took.
class Words {
 public:
  explicit Words(RandomStream& stream) : stream_(stream) { show_next(); }
  Words(const Words&) = delete;
  Words& operator=(const Words&) = delete;
  ~Words() {
    stream_.consume(std::clamp(cursor_.next, shown_.data(), shown_.data() + shown_.size()) -
                    shown_.data());
  }

  multistage_random* cursor() { return &cursor_; }

 private:
  void show_next() {
    stream_.consume(shown_.size());
    shown_ = stream_.peek();
    cursor_ = {shown_.data(), shown_.data() + shown_.size(),
               [](multistage_random* self) { static_cast<Words*>(self->host)->show_next(); }, this};
  }

  RandomStream& stream_;
  std::span<const std::uint64_t> shown_;
  multistage_random cursor_{};
};

// Every draw of a simulation passes through the tests below. They are written without early exits,
// so that the compiler turns them into vector code.

/// True of the infinities too. From 2^52 up, doubles have no fraction.
inline bool is_whole(double x) {
  const double size = std::abs(x);
  const double shift = size < 0x1p52 ? 0x1p52 : 0;
  return size + shift - shift == size;
}

/// Calls `passes` once for every index below `count`.
template <class Test>
bool all_pass(std::size_t count, Test passes) {
  std::uint64_t failures = 0;
  sdk::detail::vectorised([&] {
    std::uint64_t found = 0;
    for (std::size_t i = 0; i < count; ++i) {
      found |= std::bit_cast<std::uint64_t>(passes(i) ? 0.0 : 1.0);
    }
    failures = found;
  });
  return failures == 0;
}

/// The first index below `count` that `passes` rejects.
template <class Test>
std::optional<std::size_t> first_failure(std::size_t count, Test passes) {
  if (all_pass(count, passes)) return std::nullopt;
  std::size_t i = 0;
  while (passes(i)) ++i;
  return i;
}

/// The first of `sums` that `size_of(index)` observations cannot add up to.
template <class SizeOf>
std::optional<std::size_t> first_outside(Support support, std::span<const double> sums,
                                         SizeOf size_of) {
  const std::size_t count = sums.size();
  auto bad = first_failure(count, [&](auto i) { return std::abs(sums[i]) < infinity; });
  if (!bad && support.lower > -infinity) {
    bad = first_failure(count, [&](auto i) { return sums[i] >= size_of(i) * support.lower; });
  }
  if (!bad && support.upper < infinity) {
    bad = first_failure(count, [&](auto i) { return sums[i] <= size_of(i) * support.upper; });
  }
  if (!bad && support.discrete)
    bad = first_failure(count, [&](auto i) { return is_whole(sums[i]); });
  return bad;
}

inline std::optional<std::size_t> first_outside(Support support, std::span<const double> points) {
  return first_outside(support, points, [](auto) { return 1.0; });
}

/// Calls `log_density(points, results)` on the points in `support`; the rest get -infinity.
template <class LogDensity>
void within(Support support, std::span<const double> points, std::span<double> out,
            LogDensity log_density) {
  if (!first_outside(support, points)) return log_density(points, out);
  std::vector<std::size_t> places;
  std::vector<double> inside;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (first_outside(support, points.subspan(i, 1))) continue;
    places.push_back(i);
    inside.push_back(points[i]);
  }
  std::vector<double> found(inside.size());
  log_density(std::span<const double>(inside), std::span(found));
  std::ranges::fill(out, -infinity);
  for (std::size_t j = 0; j < places.size(); ++j) out[places[j]] = found[j];
}

}  // namespace multistage::abi
