#pragma once

#include <memory>
#include <optional>

#include <multistage/model/statistic.hpp>

namespace multistage {

/// The position (see Statistic) as a random walk, and the lattice check that says how to compute
/// with it.
class Walk {
 public:
  /// After n observations the position is step * k + drift * n, for a whole number k.
  struct PositionLattice {
    double step = 1;
    double drift = 0;
    /// If every position is a multiple of step / parts, the least such number; otherwise 0.
    Count parts = 0;
  };

  /// The problem's Statistic must exist.
  explicit Walk(const Problem& problem);

  const Problem& problem() const { return problem_; }
  const Statistic& statistic() const { return statistic_; }
  const std::optional<PositionLattice>& lattice() const { return lattice_; }
  /// Whether one step can take some single value with positive probability.
  bool has_atoms() const { return atom_mass_ > 0; }
  /// The chance that it does.
  double atom_mass() const { return atom_mass_; }
  /// Whether the position is log f_1 / f_0 of just two hypotheses.
  bool is_log_ratio() const { return problem_.hypotheses.size() == 2; }

  /// Of one step, when the data come from `truth`.
  Moments moments(const Parameters& truth) const;
  double step_sd(const Parameters& truth) const;
  /// The least and the greatest `step_sd` under the hypotheses.
  Interval step_sds() const;

  /// A probability that, times any penalty, is `precision` times the cost of a stage or less.
  double negligible(double precision) const;

 private:
  struct KnownMoments;

  Problem problem_;
  Statistic statistic_;
  std::optional<PositionLattice> lattice_;
  double atom_mass_ = 0;
  std::shared_ptr<KnownMoments> known_;
};

}  // namespace multistage
