#pragma once

#include <algorithm>
#include <memory>

#include <multistage/model/detail/grid_law.hpp>
#include <multistage/model/detail/lattice_law.hpp>

namespace multistage {

/// The cells on which probability is held. After n observations, cell k is at step * k + drift * n.
struct Axis {
  enum class Kind {
    lattice,      ///< Exact: the walk's own lattice.
    common_grid,  ///< Exact: the one grid that holds an arithmetic walk after any n.
    grid,         ///< Approximate: a cell stands for the positions up to one step either side.
  };

  Kind kind = Kind::grid;
  double step = 1;
  double drift = 0;

  static Axis lattice_of(const Walk& walk) {
    return {Kind::lattice, walk.lattice()->step, walk.lattice()->drift};
  }
  static Axis common_grid_of(const Walk& walk) {
    return {Kind::common_grid, walk.lattice()->step / walk.lattice()->parts};
  }

  bool is_exact() const { return kind != Kind::grid; }
  double position(Count cell, Count observations) const {
    return step * cell + drift * observations;
  }
  /// The cell, not rounded, of a position; held within what a Count can express.
  double place(double position, Count observations) const {
    return std::clamp((position - drift * observations) / step, -4e18, 4e18);
  }
};

/// The law of one stage's move, with the mass in its tails at hand.
struct Transition : Weights {
  static constexpr Count stride = 4;

  explicit Transition(Weights law);

  /// The mass of the values before, and from, each multiple of `stride`.
  std::vector<double> before;
  std::vector<double> from;
};

/// How many cells a stage moves the walk, for any stage size, under one distribution.
/// Remembers recent answers, so each thread needs its own.
class Transitions {
 public:
  Transitions(const Walk& walk, const Parameters& truth, const Axis& axis, double cutoff,
              Count typical_size);

  /// Of these laws, on a grid.
  Transitions(const Walk& walk, const Axis& axis, double cutoff, std::unique_ptr<GridLaw> laws)
      : walk_(walk), axis_(axis), cutoff_(cutoff), grid_law_(std::move(laws)) {}

  /// The reference lasts until the next call.
  const std::shared_ptr<const Transition>& of(Count size);
  /// The same law, not remembered.
  Weights compute(Count size);
  bool knows(Count size) const { return known_.find(size) != nullptr; }
  /// Lighter tails are left out.
  double cutoff() const { return cutoff_; }
  /// Roughly the multiplications that it takes to find this law, were it not known.
  double work_of(const Transition& move) const {
    constexpr double per_density = 200;
    // A convolution costs its length for each value, until the Fourier transform takes over.
    constexpr double per_transformed_value = 3e3;
    return move.size() * (needs_convolving(walk_)
                              ? std::min(per_density + move.size(), per_transformed_value)
                              : per_density);
  }

 private:
  Weights on_common_grid(Count size);

  const Walk& walk_;
  Axis axis_;
  double cutoff_;
  std::optional<LatticeLaw> lattice_law_;
  std::unique_ptr<GridLaw> grid_law_;
  SizeCache<Transition> known_{16'000'000};
};

/// The share of a grid's cell that is between two places, each measured from the cell.
inline double triangle_share(double from, double to) {
  const auto below = [](double x) {
    x = std::clamp(x, -1.0, 1.0);
    return 0.5 + x - x * std::abs(x) / 2;
  };
  return below(to) - below(from);
}

/// Puts into `shares` the part of a grid's masses that is between two places, and returns its first
/// cell.
Count share_out(const Weights& row, double from, double to, std::vector<double>& shares);

}  // namespace multistage
