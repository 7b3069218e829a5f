#pragma once

#include <algorithm>
#include <memory>
#include <unordered_map>

#include <multistage/model/comb_law.hpp>
#include <multistage/model/grid_law.hpp>

namespace multistage {

/// The cells on which probability is held. After n observations, cell k is at step * k + drift * n.
struct Axis {
  enum class Kind {
    comb,         ///< Exact: the walk's own comb.
    common_grid,  ///< Exact: the one grid that holds an arithmetic walk after any n.
    grid,         ///< Approximate: a cell stands for the positions up to one step either side.
  };

  Kind kind = Kind::grid;
  double step = 1;
  double drift = 0;

  static Axis comb_of(const Walk& walk) {
    return {Kind::comb, walk.comb()->step, walk.comb()->drift};
  }
  static Axis common_grid_of(const Walk& walk) {
    return {Kind::common_grid, walk.comb()->step / walk.comb()->parts};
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
struct Move : Weights {
  static constexpr Count stride = 4;

  explicit Move(Weights law);

  /// The mass of the values before, and from, each multiple of `stride`.
  std::vector<double> before;
  std::vector<double> from;
};

/// How many cells a stage moves the walk, for any stage size, under one distribution.
/// Remembers recent answers, so each thread needs its own.
class Moves {
 public:
  Moves(const Walk& walk, const Parameters& truth, const Axis& axis, double cutoff,
        Count typical_size);

  /// The reference lasts until the next call.
  const std::shared_ptr<const Move>& of(Count size);
  /// The same law, not remembered.
  Weights compute(Count size);
  bool knows(Count size) const { return known_.contains(size); }
  /// Lighter tails are left out.
  double cutoff() const { return cutoff_; }
  /// Roughly the multiplications that it takes to find this law, were it not known.
  double work_of(const Move& move) const {
    return move.size() * (needs_convolving(walk_) ? std::min(200.0 + move.size(), 3e3) : 200.0);
  }

 private:
  Weights on_common_grid(Count size);

  const Walk& walk_;
  Axis axis_;
  double cutoff_;
  std::optional<CombLaw> comb_law_;
  std::unique_ptr<GridLaw> grid_law_;
  std::unordered_map<Count, std::shared_ptr<const Move>> known_;
  Count stored_ = 0;
};

}  // namespace multistage
