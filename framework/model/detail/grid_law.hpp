#pragma once

#include <memory>

#include <multistage/model/detail/splitter.hpp>
#include <multistage/model/detail/walk.hpp>

namespace multistage {

struct Grid {
  double spacing = 1;
  double cutoff = 1e-20;   ///< Lighter tails are left out.
  Count typical_size = 1;  ///< Of a stage. Guides the finer grids on which densities are convolved.
  /// See Splitter. By default, the one that suits a log-likelihood ratio, or else none.
  std::optional<double> tilt;
  /// Longer moves are cut to this length. By default, that from which no test comes back.
  std::optional<double> reach;
};

/// The law of a stage's move in position, for any stage size, split onto a grid by a Splitter.
/// Remembers its work, so each thread needs its own.
class GridLaw {
 public:
  virtual ~GridLaw() = default;
  virtual SparseLaw of(Count size) = 0;
  /// How often that law has been split, where a split on a grid of half the spacing counts a
  /// quarter.
  virtual double splits(Count /*size*/) { return 1; }
};

/// Whether the model has no law of the sum to offer, so that each law takes far longer to find.
bool needs_convolving(const Walk& walk);

/// By the best means that the model offers: the exact law on a lattice, the model's density of the
/// sum, or numerical convolution of one observation's density.
std::unique_ptr<GridLaw> make_grid_law(const Walk& walk, const Parameters& truth, const Grid& grid);

}  // namespace multistage
