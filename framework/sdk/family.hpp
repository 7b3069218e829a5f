#pragma once

// The words in which a family of distributions is described.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>

#include <multistage/sdk/plugin.h>

namespace multistage::sdk {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// One distribution: its parameters, in the order in which the family lists them.
using Values = std::span<const double>;

using Parameter = multistage_parameter;

/// A parameter's value under each of two hypotheses that make a sensible first study.
struct Example {
  double null;
  double alternative;
};

/// A number strictly between `lower` and `upper`.
constexpr Parameter between(double lower, double upper, const char* name, const char* description,
                            Example example) {
  return {name, description,    MULTISTAGE_REAL,      lower, upper, 0, 0,
          1,    {example.null}, {example.alternative}};
}

constexpr Parameter real(const char* name, const char* description, Example example) {
  return between(-infinity, infinity, name, description, example);
}

constexpr Parameter positive(const char* name, const char* description, Example example) {
  return between(0, infinity, name, description, example);
}

constexpr Parameter probability(const char* name, const char* description, Example example) {
  return between(0, 1, name, description, example);
}

constexpr Parameter positive_integer(const char* name, const char* description, Example example) {
  Parameter parameter = between(1, infinity, name, description, example);
  parameter.kind = MULTISTAGE_INTEGER;
  parameter.includes_lower = 1;
  return parameter;
}

/// A list of any length that sums to 1. It must be the last parameter.
template <std::size_t Size>
constexpr Parameter probabilities(const char* name, const char* description,
                                  const double (&null)[Size], const double (&alternative)[Size]) {
  static_assert(Size <= MULTISTAGE_MOST_EXAMPLE_VALUES);
  Parameter parameter{name, description, MULTISTAGE_PROBABILITIES, 0, 1, 1, 1, Size, {}, {}};
  std::copy_n(null, Size, parameter.example_null);
  std::copy_n(alternative, Size, parameter.example_alternative);
  return parameter;
}

using Support = multistage_support;

constexpr Support reals(double lower = -infinity, double upper = infinity) {
  return {0, lower, upper};
}

constexpr Support whole_numbers(double lower = 0, double upper = infinity) {
  return {1, lower, upper};
}

/// A few points of the support, at which two statistics or base measures can be told apart.
inline std::array<double, 4> probe_points(const Support& support) {
  std::array points{0.0, 1.0, 2.0, 7.0};
  for (double& x : points) {
    const double step = support.discrete ? x : 0.37 + 0.61 * x;
    const double width = support.upper - support.lower;
    if (width < infinity) {
      x = support.lower + (support.discrete ? std::min(step, width) : width * step / 5);
    } else if (support.lower > -infinity) {
      x = support.lower + step;
    } else {
      x = std::min(support.upper, 2.0) - step;
    }
  }
  return points;
}

struct Moments {
  double mean;
  double variance;
};

/// The values offset + span * integers.
struct Lattice {
  double span;
  double offset;
};

/// The host's random words, as a generator for any distribution of <random> or Boost.Random.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(multistage_random& host) : host_(host), next_(host.next), end_(host.end) {}
  Random(const Random&) = delete;
  Random& operator=(const Random&) = delete;
  ~Random() { host_.next = next_; }

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  result_type operator()() {
    if (next_ == end_) [[unlikely]]
      refill();
    return *next_++;
  }

  /// Strictly between 0 and 1.
  double uniform() { return multistage_uniform((*this)()); }

  /// out[i] = function(uniform()), in a loop that can become vector code.
  template <class Function>
  void transform_uniforms(std::span<double> out, Function function) {
    while (!out.empty()) {
      if (next_ == end_) refill();
      const std::span words(next_, std::min<std::size_t>(end_ - next_, out.size()));
      std::ranges::transform(words, out.begin(), [function](std::uint64_t word) {
        // The same number as multistage_uniform, whose conversion has no vector form.
        constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
        return function(std::bit_cast<double>(word >> 12 | one) - (1 - 0x1p-53));
      });
      next_ += words.size();
      out = out.subspan(words.size());
    }
  }

 private:
  void refill() {
    host_.next = next_;
    host_.refill(&host_);
    next_ = host_.next;
    end_ = host_.end;
  }

  multistage_random& host_;
  // Copies of the host's cursor, which the compiler can keep in registers.
  const std::uint64_t* next_;
  const std::uint64_t* end_;
};

}  // namespace multistage::sdk
