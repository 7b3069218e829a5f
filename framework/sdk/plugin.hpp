#pragma once

// Turns a class that describes a family of distributions into a plugin. Needs C++20 and the
// standard library alone.
//
//   struct Family {
//     static constexpr auto name = "...", description = "...";
//     static constexpr std::array parameters{positive("rate", "...", {1, 2}), ...};
//     explicit Family(Values values);
//     Support support() const;
//     double log_density(double x) const;   // called only inside the support
//     double sample(Random& random) const;
//   };
//   MULTISTAGE_PLUGIN(Family)
//
// An object is made for each batch of values, and is used by one thread. Any member may throw.
// The optional members, each of which is found by its name:
//
//   quantile(u)                         the inverse distribution function; stands in for sample
//   statistic(x), natural_parameter()   both a double, or both a std::array; with log_partition()
//                                       and any log_base(x), they can stand in for log_density
//   statistic_moments()                 the Moments of a statistic that is one number
//   sum_log_density(size, sum)          the law of the sum of `size` observations; with
//   sample_sum(size, random)            it, sample can be left out
//   log_ratio_moments(rival)            Moments, or a std::optional of them
//   log_ratio_lattice(rival)            a Lattice, or a std::optional of one

#include <algorithm>
#include <cmath>
#include <exception>
#include <string_view>

#include <multistage/sdk/derived.hpp>
#include <multistage/sdk/family.hpp>
#include <multistage/sdk/laws.hpp>
#include <multistage/sdk/vector.hpp>

namespace multistage::sdk::detail {

/// Runs `work` on the distribution that `parameters` picks out. No exception gets past this.
template <class F, class Work>
int guarded(multistage_values parameters, multistage_error* error, Work work) noexcept {
  try {
    work(F(Values(parameters.data, parameters.size)));
    return 0;
  } catch (const std::exception& exception) {
    return multistage_fail(error, exception.what());
  } catch (...) {
    return multistage_fail(error, "an exception that is no std::exception");
  }
}

template <class Function>
void fill(multistage_values in, multistage_results out, Function function) {
  std::transform(in.data, in.data + in.size, out.data, function);
}

template <class F>
constexpr multistage_exponential_form exponential_form{
    std::tuple_size_v<decltype(as_array(std::declval<F>().natural_parameter()))>,
    [](multistage_values parameters, multistage_results natural, double* log_partition,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        std::ranges::copy(as_array(family.natural_parameter()), natural.data);
        *log_partition = family.log_partition();
      });
    },
    [](multistage_values parameters, multistage_values values, multistage_results out,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        double* next = out.data;
        for (const double x : Values(values.data, values.size)) {
          for (const double component : as_array(family.statistic(x))) *next++ = component;
        }
      });
    },
    [](multistage_values parameters, multistage_values values, multistage_results out,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        fill(values, out, [&](double x) { return log_base(family, x); });
      });
    }};

template <class F>
constexpr multistage_sum_law sum_law{
    [](multistage_values parameters, double size, multistage_values sums, multistage_results out,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        fill(sums, out, [&](double sum) { return family.sum_log_density(size, sum); });
      });
    },
    [](multistage_values parameters, multistage_values sizes, multistage_random* words,
       multistage_results out, multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        Random random(*words);
        fill(sizes, out, [&](double size) { return family.sample_sum(size, random); });
      });
    }};

/// Hands over the two numbers, if any, that `Formula` gives for a pair of distributions.
template <class F, auto Formula>
int of_pair(multistage_values truth, multistage_values rival, std::int32_t* known, double* first,
            double* second, multistage_error* error) {
  return guarded<F>(truth, error, [&](const F& family) {
    const auto answer = Formula(family, F(Values(rival.data, rival.size)));
    *known = answer.has_value();
    if (!answer) return;
    const auto [one, other] = *answer;
    *first = one;
    *second = other;
  });
}

template <class F>
const void* capability(const char* id) {
  [[maybe_unused]] const std::string_view wanted = id;
  if constexpr (HasExponentialForm<F>) {
    if (wanted == MULTISTAGE_EXPONENTIAL_FORM) return &exponential_form<F>;
  }
  if constexpr (HasSumLaw<F>) {
    if (wanted == MULTISTAGE_SUM_LAW) return &sum_law<F>;
  }
  if constexpr (DeclaresMoments<F> || ImpliesMoments<F>) {
    static constexpr multistage_log_ratio_moments table{of_pair<F, log_ratio_moments<F>>};
    if (wanted == MULTISTAGE_LOG_RATIO_MOMENTS) return &table;
  }
  if constexpr (DeclaresLattice<F> || HasScalarForm<F>) {
    static constexpr multistage_log_ratio_lattice table{of_pair<F, log_ratio_lattice<F>>};
    if (wanted == MULTISTAGE_LOG_RATIO_LATTICE) return &table;
  }
  return nullptr;
}

template <class F>
constexpr multistage_plugin plugin{
    MULTISTAGE_ABI_VERSION,
    F::name,
    F::description,
    F::parameters.data(),
    F::parameters.size(),
    [](multistage_values parameters, multistage_support* out, multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) { *out = family.support(); });
    },
    [](multistage_values parameters, multistage_values values, multistage_results out,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        vectorised([&] { fill(values, out, log_density_of(family)); });
      });
    },
    [](multistage_values parameters, multistage_random* words, multistage_results out,
       multistage_error* error) {
      return guarded<F>(parameters, error, [&](const F& family) {
        Random random(*words);
        sample(family, random, {out.data, out.size});
      });
    },
    capability<F>};

}  // namespace multistage::sdk::detail

/// Exports `Family`. Once in a library, outside every namespace.
#define MULTISTAGE_PLUGIN(Family)                             \
  constinit const multistage_plugin multistage_plugin_entry = \
      ::multistage::sdk::detail::plugin<Family>;
