#pragma once

#include <functional>
#include <span>
#include <vector>

#include <multistage/model/observation_model.hpp>

namespace multistage {

/// A function of observations, applied to many at once.
using BatchFunction = std::function<void(std::span<const double> values, std::span<double> out)>;

struct Atom {
  double value = 0;  ///< Of the function.
  double mass = 0;
};

struct QuadratureOptions {
  /// Tails lighter than this are left out.
  double cutoff = 1e-22;
  /// The function varies by no more than this over the observations that one rule stands for...
  double resolution = infinity;
  /// ...except where it is further than this from zero.
  double reach = infinity;
};

/// The law of function(X) as weighted atoms, in the order of X, from the density alone: one for
/// each value of discrete data, otherwise the nodes of an adaptive Gauss-Lobatto rule. The sampler
/// only shows where to look. Throws ModelError if the density does not sum to 1.
std::vector<Atom> discretise(const ObservationModel& model, const Parameters& parameters,
                             const BatchFunction& function, const QuadratureOptions& options = {});

Moments moments_of(std::span<const Atom> atoms);

/// A sample, sorted and without repeats, that is the same at every call.
std::vector<double> typical_values(const ObservationModel& model, const Parameters& parameters,
                                   std::size_t draws);

}  // namespace multistage
