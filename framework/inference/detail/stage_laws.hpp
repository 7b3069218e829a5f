#pragma once

#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include <multistage/evaluate/detail/axis.hpp>
#include <multistage/evaluate/performance.hpp>
#include <multistage/inference/detail/rules.hpp>

namespace multistage {

class TooMuchWork : public std::exception {
 public:
  const char* what() const noexcept override {
    return "the test has too many stages, or too large a one, to follow";
  }
};

/// Throws TooMuchWork if the masses, grown to hold these cells, would be too many to keep.
inline void check_room(const Weights& masses, double from, double to) {
  constexpr double max_cells = 3e5;
  if (!masses.values.empty()) {
    from = std::min<double>(from, masses.first);
    to = std::max<double>(to, masses.end());
  }
  if (!(to - from <= max_cells)) throw TooMuchWork();
}

/// How finely the paths of a test are followed.
struct Resolution {
  bool is_exact = false;    ///< On the walk's lattice; otherwise on two grids.
  double typical_size = 1;  ///< Of a stage.
  double cells = 1;         ///< Of the coarser grid, in the standard deviation of such a stage.
  double cutoff = 1e-14;    ///< Less mass than this is dropped.
  double reach = 0;         ///< Longer moves than this are all alike.
  /// On a grid, how far from its place an atom of the position can seem to be.
  double blur = 0;
};

/// All the mass that is dropped along the way is taken to be less than so many times the cutoff.
inline constexpr double unseen_in_cutoffs = 1e4;

/// For a test that goes on from any of these stages, and no further from zero than `position`.
Resolution resolution_for(Rules& rules, const std::vector<const NextStage*>& stages,
                          double position);

/// The law of the cells that a stage moves, under one distribution and on one axis.
class CellLaws {
 public:
  /// `refinement` divides the spacing of the coarser grid.
  CellLaws(const Walk& walk, const Parameters& truth, const Resolution& resolution, int refinement);

  const Axis& axis() const { return axis_; }
  double cutoff() const { return cutoff_; }
  /// A size that is not whole is the exposure of a Poisson process.
  const Weights& of(double size);

 private:
  Weights of_exposure(double size) const;

  const Walk& walk_;
  Moments step_;
  Axis axis_;
  double cutoff_;
  std::optional<LatticeLaw> lattice_law_;
  std::unique_ptr<GridLaw> grid_law_;
  std::map<double, Weights> known_;
};

/// The laws that a Resolution asks for: one set if it is exact, else the coarser and the finer.
std::vector<CellLaws> stage_laws(const Walk& walk, const Parameters& truth,
                                 const Resolution& resolution);

/// A probability from its value with each of those. The error of a grid falls as the square of its
/// spacing, and is extrapolated away (Richardson); what that changed is given as the error.
Estimate extrapolated(const std::vector<double>& values);

}  // namespace multistage
