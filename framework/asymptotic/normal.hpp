#pragma once

/// The formulas of Bartroff (2007), "Asymptotically optimal multistage tests of simple
/// hypotheses", Annals of Statistics 35(5), as pure functions. Equation numbers are the paper's.
///
/// They concern a random walk whose steps have variance 1 and mean `drift` (mu) > 0, and a
/// boundary at `distance` (a or x) > 0 from it. `cost_ratio` (h) is the cost of a stage divided by
/// that of an observation.
namespace multistage::asymptotic {

/// Phi(z).
double normal_cdf(double z);

/// The z that has this much mass above it: infinite at 0 and at 1.
double upper_normal_quantile(double mass);

/// phi(z) / (1 - Phi(z)), which rises from 0 to infinity.
double normal_hazard(double z);

/// The z with this `normal_hazard`: -infinity at 0, and infinity at infinity.
double inverse_normal_hazard(double hazard);

/// E max(Z - z, 0) for a standard normal Z: Chernoff's psi+(z), in (2.15).
double normal_overshoot(double z);

}  // namespace multistage::asymptotic
