#pragma once

#include <multistage/model/detail/quadrature.hpp>
#include <multistage/simulate/detail/stage_sampler.hpp>

namespace multistage::simulation {

/// For discrete data on no lattice: one random word for one or several observations, from an alias
/// table of all their sequences.
class AtomSampler final : public StageSampler {
 public:
  /// The law of one step of the position; empty if the values are too many or one is infinite.
  static std::vector<Atom> steps_of(const Setting& setting, const Parameters& truth);

  explicit AtomSampler(const std::vector<Atom>& steps);

  void advance(LiveRuns& runs, RandomStream& random) override;
  double effort(double observations, double stages) const override;

 private:
  struct Table {
    std::vector<std::int64_t> entries;
    std::vector<double> moves;

    double draw(RandomStream& random) const;
  };

  std::vector<Table> tables_;  ///< For 1, 2, ... observations.
};

}  // namespace multistage::simulation
