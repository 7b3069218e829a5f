#include <algorithm>
#include <cmath>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/normal.hpp>

namespace multistage::asymptotic {
namespace {

double half_to(int power) { return std::ldexp(1.0, -power); }

/// The left side of (5.1): the observations saved by planning one stage more than `stages`.
double saving(int stages, double drift, double distance) {
  return critical_cost(stages, drift, distance) - critical_cost(stages + 1, drift, distance);
}

/// The least cost ratio at which no crossing plans more than `stages`.
double least_ratio(int stages, std::span<const Crossing> crossings) {
  double ratio = 0;
  for (const auto& [drift, distance] : crossings) {
    double least = infinity;
    for (int m = 1; m <= stages; ++m) least = std::min(least, saving(m, drift, distance));
    ratio = std::max(ratio, least);
  }
  return ratio;
}

}  // namespace

double critical_function(int stages, double x) {
  if (stages == 0) return x;
  return std::pow(x, half_to(stages)) * std::pow(std::log(x), 0.5 - half_to(stages));
}

double critical_constant(int stages, double drift) {
  double constant = std::pow(drift, half_to(stages) - 2);
  for (int i = 1; i < stages; ++i) {
    constant *= std::pow(half_to(stages - 1 - i) - half_to(stages - 1), half_to(i + 1));
  }
  return constant;
}

double critical_cost(int stages, double drift, double distance) {
  return critical_constant(stages, drift) * critical_function(stages, distance + 1);
}

std::optional<int> critical_band(double distance, double cost_ratio) {
  for (int m = 0; m <= max_planned_stages; ++m) {
    if (critical_function(m, distance + 1) <= cost_ratio) return m;
  }
  return std::nullopt;
}

int planned_stages(double drift, double distance, double cost_ratio) {
  int stages = 1;
  while (stages < max_planned_stages && saving(stages, drift, distance) > cost_ratio) ++stages;
  return stages;
}

double last_stage_quantile(int stages, double drift, double distance, double cost_ratio) {
  if (cost_ratio <= 0) return infinity;
  return inverse_normal_hazard(critical_cost(stages, drift, distance) / cost_ratio);
}

double scheduled_distance(int stage, double drift, double distance, double cost_ratio) {
  for (int k = 0; k < stage; ++k) {
    const double log_excess = std::log(distance) - 2 * std::log(cost_ratio);
    if (log_excess <= 0) return 0;
    distance = std::sqrt(distance * log_excess);
  }
  return std::pow(drift, half_to(stage) - 1) * distance;
}

double RatioRange::middle() const {
  if (std::isinf(most)) return least > 0 ? 2 * least : 1;
  return least > 0 ? std::sqrt(least * most) : most / 2;
}

std::optional<RatioRange> cost_ratios_for(int stages, std::span<const Crossing> crossings) {
  const RatioRange range{least_ratio(stages, crossings), least_ratio(stages - 1, crossings)};
  if (range.least >= range.most) return std::nullopt;
  return range;
}

}  // namespace multistage::asymptotic
