#pragma once

#include <optional>
#include <span>

#include <multistage/core/count.hpp>

// How many stages a crossing should take. See normal.hpp for the setting and the names.
namespace multistage::asymptotic {

/// m* grows without limit as stages become free; it is cut off here.
inline constexpr int max_planned_stages = 100;
inline constexpr int most_planned_stages = max_planned_stages;  ///< Its name in release 1.0.

/// The critical function h_m(x) of (2.10), for m = `stages` >= 0 and x >= 1.
double critical_function(int stages, double x);

/// kappa_m(mu) of (2.17), for m = `stages` >= 1.
double critical_constant(int stages, double drift);

/// kappa_m h_m(a + 1), the terms of (5.1): the order of the observations that a sampler with
/// m stages wastes.
double critical_cost(int stages, double drift, double distance);

/// The critical band (2.11) at finite values: the least m with h_m(a + 1) <= h. It is 0 above
/// the first band, and nothing where h is below every critical function.
std::optional<int> critical_band(double distance, double cost_ratio);

/// m* of (5.1): the first number of stages at which one more would save less than it costs.
int planned_stages(double drift, double distance, double cost_ratio);

/// z* of (2.16), (3.5), (4.3) and (4.4), with the limit replaced by kappa_m h_m(a + 1) / h.
double last_stage_quantile(int stages, double drift, double distance, double cost_ratio);

/// The schedule of Theorem 2.2: the order of the distance that an efficient sampler still has to
/// go after `stage` stages, (1 / mu)^(1 - 2^-k) F_h^(k)(a), where F_h(x) = sqrt(x log(x / h^2)).
/// It is 0 once the iteration falls to h^2, which one more stage covers.
double scheduled_distance(int stage, double drift, double distance, double cost_ratio);

struct Crossing {
  double drift = 0;
  double distance = 0;
};

/// The cost ratios from `least`, included, to `most`, which may be infinite.
struct RatioRange {
  double least = 0;
  double most = infinity;

  /// A ratio well inside the range.
  double middle() const;
};

/// (5.1) run backwards, as section 5 advises: the cost ratios at which the largest m* of these
/// crossings is `stages`. Nothing if m* skips that number.
std::optional<RatioRange> cost_ratios_for(int stages, std::span<const Crossing> crossings);

}  // namespace multistage::asymptotic
