#pragma once

// What the SDK derives from the members that a family declares. Not for direct use.

#include <array>
#include <cmath>
#include <concepts>
#include <numeric>
#include <optional>

#include <multistage/sdk/family.hpp>
#include <multistage/sdk/vector.hpp>

namespace multistage::sdk::detail {

template <class F>
concept HasExponentialForm = requires(const F f) {
  f.statistic(0.0);
  f.natural_parameter();
  f.log_partition();
};

template <class F>
concept HasScalarForm = HasExponentialForm<F> && requires(const F f) {
  { f.natural_parameter() } -> std::convertible_to<double>;
};

template <class F>
concept HasSumLaw = requires(const F f, Random& random) {
  f.sum_log_density(1.0, 0.0);
  f.sample_sum(1.0, random);
};

template <class F>
concept DeclaresMoments = requires(const F f) {
  f.log_ratio_moments(f);
};

template <class F>
concept ImpliesMoments = HasScalarForm<F> && requires(const F f) {
  f.statistic_moments();
};

template <class F>
concept DeclaresLattice = requires(const F f) {
  f.log_ratio_lattice(f);
};

inline std::array<double, 1> as_array(double value) { return {value}; }

template <std::size_t Size>
std::array<double, Size> as_array(const std::array<double, Size>& values) {
  return values;
}

template <class F>
double log_base(const F& family, double x) {
  if constexpr (requires { family.log_base(x); }) {
    return family.log_base(x);
  } else {
    return 0;
  }
}

/// The log density as a function of one observation.
template <class F>
auto log_density_of(const F& family) {
  if constexpr (requires { family.log_density(0.0); }) {
    return [&family](double x) { return family.log_density(x); };
  } else {
    static_assert(HasExponentialForm<F>,
                  "a family needs log_density(x) const, or else statistic(x), natural_parameter() "
                  "and log_partition()");
    return [&family, natural = as_array(family.natural_parameter()),
            log_partition = family.log_partition()](double x) {
      const auto statistic = as_array(family.statistic(x));
      return std::inner_product(natural.begin(), natural.end(), statistic.begin(),
                                log_base(family, x) - log_partition);
    };
  }
}

template <class F>
void sample(const F& family, Random& random, std::span<double> out) {
  if constexpr (requires { family.sample(random); }) {
    std::ranges::generate(out, [&] { return family.sample(random); });
  } else if constexpr (requires { family.quantile(0.5); }) {
    vectorised(
        [&] { random.transform_uniforms(out, [family](double u) { return family.quantile(u); }); });
  } else {
    static_assert(HasSumLaw<F>,
                  "a family needs sample(random) const, or else quantile(u) or the law of the sum");
    std::ranges::generate(out, [&] { return family.sample_sum(1.0, random); });
  }
}

/// Whether the log ratio of these two is linear in the statistic.
template <HasScalarForm F>
bool share_form(const F& truth, const F& rival) {
  const Support support = truth.support();
  if (support.lower != rival.support().lower || support.upper != rival.support().upper) {
    return false;
  }
  return std::ranges::all_of(probe_points(support), [&](double x) {
    return truth.statistic(x) == rival.statistic(x) && log_base(truth, x) == log_base(rival, x);
  });
}

template <class F>
std::optional<Moments> log_ratio_moments(const F& truth, const F& rival) {
  if constexpr (DeclaresMoments<F>) {
    return truth.log_ratio_moments(rival);
  } else {
    if (!share_form(truth, rival)) return std::nullopt;
    const Moments statistic = truth.statistic_moments();
    const double slope = truth.natural_parameter() - rival.natural_parameter();
    const double mean = slope * statistic.mean - (truth.log_partition() - rival.log_partition());
    const double terms =
        std::abs(truth.natural_parameter() * statistic.mean) + std::abs(truth.log_partition());
    // Between close hypotheses the terms cancel, and the host's own sum is the more accurate.
    if (!(mean > 1e-6 * terms)) return std::nullopt;
    return Moments{mean, slope * slope * statistic.variance};
  }
}

template <class F>
std::optional<Lattice> log_ratio_lattice(const F& truth, const F& rival) {
  if constexpr (DeclaresLattice<F>) {
    return truth.log_ratio_lattice(rival);
  } else {
    const auto is_own_statistic = [&](double x) {
      return truth.statistic(x) == x && log_base(truth, x) > -infinity;
    };
    const double slope = truth.natural_parameter() - rival.natural_parameter();
    if (!truth.support().discrete || slope == 0 || !share_form(truth, rival) ||
        !std::ranges::all_of(probe_points(truth.support()), is_own_statistic)) {
      return std::nullopt;
    }
    return Lattice{std::abs(slope), rival.log_partition() - truth.log_partition()};
  }
}

}  // namespace multistage::sdk::detail
