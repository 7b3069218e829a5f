#pragma once

#include <functional>

#include <multistage/core/count.hpp>

// The multistage samplers of section 2. See normal.hpp for the setting and the names.
namespace multistage::asymptotic {

/// Observations after which the walk is still short of `distance` with probability about Phi(z):
/// t(x, z) of (2.14).
double crossing_time(double distance, double drift, double z);

/// n(x, z): `crossing_time` rounded up, and kept from 1 to `largest_stage`.
Count stage_size(double distance, double drift, double z);

/// f(x) = 4 sqrt(x log(x + 1) / mu), which bounds the distance that a planned stage leaves.
double remainder_bound(double distance, double drift);

/// The inverse of f.
double inverse_remainder_bound(double remainder, double drift);

/// The z of the `closed-form` policy, sqrt(log(1 + x / (2 pi mu^3 h^2))). It is not in the paper's
/// text, but gives the first stages of its Table 1.
double closed_form_quantile(double distance, double drift, double cost_ratio);

/// A rule for sampling in stages until a boundary is crossed. It is immutable: the caller keeps
/// the Progress, and asks for stages for as long as some distance is left.
///
///     const auto sampler = Sampler::o(drift, 3, [](double x) { return std::pow(x, 0.2); });
///     for (auto progress = sampler.start(); distance > 0;) {
///       const auto stage = sampler.next(distance, progress);
///       distance -= sum_of_new_observations(stage.size);
///       progress = stage.then;
///     }
class Sampler {
 public:
  struct Progress {
    int planned = 0;   ///< Planned stages still to come.
    Count repeat = 0;  ///< Once bold sampling has begun, the size of every further stage.

    bool operator==(const Progress&) const = default;
  };
  struct Stage {
    Count size = 0;
    Progress then;
  };

  /// Bold sampling: a stage of `size`, then stages of its square root, rounded up.
  static Sampler bold(Count size);

  /// The sampler o, optimal inside the critical band m = `stages`: m - 1 cautious stages, then
  /// bold sampling with z = -min(sqrt(h) / x^(1/4), sqrt(1.5 log(x + 1))).
  static Sampler o(double drift, int stages, double cost_ratio);
  /// The same with h a function of the initial distance, which the last stage recovers from the
  /// distance left by inverting f once for each stage before it.
  static Sampler o(double drift, int stages, std::function<double(double)> cost_ratio);
  /// The same with a given z for the last planned stage.
  static Sampler o_with_quantile(double drift, int stages, double z);

  /// The sampler plus, optimal with z = z* on the boundary between bands m and m + 1: m - 1
  /// cautious stages, one with `z`, then bold sampling with z = -sqrt(log(x + 1)).
  static Sampler plus(double drift, int stages, double z);

  Progress start() const { return {.planned = stages_}; }

  /// The stage to take at `distance` > 0 from the boundary. Allocates nothing.
  Stage next(double distance, Progress progress) const;

 private:
  Sampler(double drift, int stages, bool ends_boldly, std::function<Count(double)> last_size);

  double drift_;
  int stages_;
  bool ends_boldly_;  ///< Bold sampling begins with the last planned stage, not after it.
  std::function<Count(double)> last_size_;
};

}  // namespace multistage::asymptotic
