#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/model/problem.hpp>

namespace multistage {

/// The answer to a question that is put to numbers.
enum class Finding { no, yes, undecided };

/// The lattice check and the moment conditions for one step of a random walk: the log-likelihood
/// ratio Y of one observation, or for Goal::cross the observation itself.
struct Increment {
  enum class Kind {
    lattice,
    discrete_nonlattice,
    strongly_nonlattice,  ///< It has a density.
    mixed,                ///< Atoms and a density; strongly nonlattice too, by Cramer's condition.
  };

  Moments moments;  ///< For Y, the information number I and sigma^2.
  Kind kind = Kind::strongly_nonlattice;
  std::optional<Lattice> lattice;
  bool arithmetic = false;  ///< offset / span is rational, so that all sums share one grid.
  Finding fourth_moment = Finding::undecided;
  Finding generating_function = Finding::undecided;  ///< Finite near zero: condition (2.5).
  /// In words, whatever the numbers could not decide.
  std::vector<std::string> doubts;
  /// The chance that it falls on one of its atoms.
  double atom_mass = 1;
};

/// The step log f_truth / f_rival under `truth`; for Goal::cross, where both are 0, the
/// observation.
Increment analyse_increment(const Problem& problem, std::size_t truth, std::size_t rival);

/// The `moments` of `analyse_increment`, at less cost.
Moments increment_moments(const Problem& problem, std::size_t truth, std::size_t rival);

}  // namespace multistage
