#pragma once

#include <span>

#include <multistage/evaluate/detail/forward.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>

namespace multistage {

/// One flow for each of the TrueDistributions.
using Flows = std::vector<Flow>;

/// The passes from which a policy's figures, and their errors, are worked out.
struct Passes {
  /// One exact pass, or passes on grids that each have half the spacing of the one before.
  std::vector<Flows> levels;
  /// On the grid `shifted_level`, with the policy's edges moved outwards and inwards by about a
  /// cell. They show what an atom beside an edge could do, which refinement can miss.
  std::vector<Flows> shifted;
  /// The same, `farther_shift` times as far, if they were made. Whatever part of the change is in
  /// proportion to the shift comes from many small atoms, which a grid averages well.
  std::vector<Flows> shifted_farther;
  static constexpr double farther_shift = 4;
  std::size_t shifted_level = 0;
  double atom_share = 1;  ///< The most of that change that atoms can be the cause of.
};

/// Everything but the method, the first stage and the distributions.
Performance summarise(const Problem& problem, const TrueDistributions& truths,
                      const Passes& passes);

/// The law of a count from the mass that stopped at each value; `coarser` is the same from the
/// next coarser grid, or null if the pass was exact.
Distribution distribution_of(const std::map<Count, double>& masses, double dropped,
                             const std::map<Count, double>* coarser);

}  // namespace multistage
