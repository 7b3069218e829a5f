#pragma once

#include <multistage/model/detail/lattice_law.hpp>
#include <multistage/simulate/detail/kernels.hpp>
#include <multistage/simulate/detail/stage_sampler.hpp>

namespace multistage::simulation {

/// For a walk on a lattice: one random word a stage, from an alias table of the stage's exact law.
/// A table is built when its size is first asked for, and its chances are right to 1e-12 in all.
class AliasSampler final : public StageSampler {
 public:
  /// The largest stage for which a table is small enough to pay; 0 if there is none.
  static Count largest_table(const Walk& walk, const Parameters& truth);

  /// A stage beyond `largest` is drawn in parts.
  AliasSampler(const Walk& walk, const Parameters& truth, Count largest);

  void advance(LiveRuns& runs, RandomStream& random) override;
  double effort(double observations, double stages) const override;

 private:
  /// The directory's entry for this size, after building the table if need be.
  std::int64_t table_for(Count size);
  /// Takes each run's stage, of which it draws no more than the largest table's size.
  void draw(LiveRuns& runs, RandomStream& random);
  /// The k of `size` observations, drawn a table at a time.
  double draw_in_parts(Count size, RandomStream& random);

  Walk::PositionLattice lattice_;
  LatticeLaw law_;
  Count largest_;
  std::vector<std::int64_t> directory_;
  std::vector<std::int64_t> entries_;
};

}  // namespace multistage::simulation
