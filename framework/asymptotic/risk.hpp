#pragma once

#include <span>

#include <multistage/core/count.hpp>

// The risks that the paper's theorems give in the limit, without their o(.) terms. Inside a
// critical band z* is -infinity; on a boundary between bands it is `last_stage_quantile`.
namespace multistage::asymptotic {

/// u_m(z) of (2.15), which rises from m at -infinity to m + 1 at infinity.
double stage_factor(int stages, double z);

/// Theorem 2.1: the least E(N - a / mu) + h EM, which is u_m(z*) h.
double sampler_risk(int stages, double z, double cost_ratio);

/// A power-one test, alone or as the part of a test that accepts one hypothesis.
struct Side {
  double information = 0;  ///< I.
  double threshold = 0;    ///< The lead in log-likelihood to be gained: log(1 / d) in the paper.
  int stages = 1;          ///< m.
  double z = -infinity;    ///< z*.
  double prior = 1;
  /// It starts only after a first stage sized for a more informative hypothesis (section 4.2).
  bool follows_exploration = false;
};

/// Theorem 3.1: c log(1 / d) / I + u_m(z*) d. With z* = -infinity and m = m* it is also the
/// approximation of section 5.
double power_one_risk(const Side& side, double observation_cost, double stage_cost);

/// Theorems 4.1 and 4.2: the mean of the sides' risks, with one more stage for each that follows
/// an exploration.
double test_risk(std::span<const Side> sides, double observation_cost, double stage_cost);

/// The share of its distance that a side has left after a first stage sized for a side with
/// `greater_information`: 1 - I_0 / I_1 in (4.3).
double share_left_by_exploration(double information, double greater_information);

}  // namespace multistage::asymptotic
