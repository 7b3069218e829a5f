#pragma once

#include <optional>
#include <vector>

#include <multistage/model/observation_model.hpp>

namespace multistage {

/// The least whole number up to `most` that, times `ratio`, is whole to within `tolerance` in
/// `ratio`; nothing if there is none.
std::optional<Count> denominator_of(double ratio, Count most, double tolerance);

/// The lattice of span `span` through the point `through`.
Lattice lattice_through(double through, double span);

/// The coarsest lattice that holds the two or more distinct `values`, if one holds them to within
/// `tolerance` of the smallest gap between them, and divides that gap into at most 1000 steps.
std::optional<Lattice> fit_lattice(std::vector<double> values, double tolerance);

/// If all sums of the lattice's values share one grid, of spacing span / q, the least such q.
std::optional<Count> common_grid(const Lattice& lattice);

}  // namespace multistage
