#include <cmath>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/asymptotic/risk.hpp>

namespace multistage::asymptotic {

double stage_factor(int stages, double z) {
  if (std::isinf(z)) return stages + normal_cdf(z);
  return stages + normal_cdf(z) + normal_overshoot(z) * normal_hazard(z);
}

double sampler_risk(int stages, double z, double cost_ratio) {
  return stage_factor(stages, z) * cost_ratio;
}

double power_one_risk(const Side& side, double observation_cost, double stage_cost) {
  return observation_cost * side.threshold / side.information +
         stage_factor(side.stages, side.z) * stage_cost;
}

double test_risk(std::span<const Side> sides, double observation_cost, double stage_cost) {
  double risk = 0;
  for (const Side& side : sides) {
    const double exploration = side.follows_exploration ? stage_cost : 0;
    risk += side.prior * (power_one_risk(side, observation_cost, stage_cost) + exploration);
  }
  return risk;
}

double share_left_by_exploration(double information, double greater_information) {
  return 1 - information / greater_information;
}

}  // namespace multistage::asymptotic
