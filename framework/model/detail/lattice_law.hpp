#pragma once

#include <memory>

#include <multistage/core/detail/size_cache.hpp>
#include <multistage/core/detail/weights.hpp>
#include <multistage/model/detail/walk.hpp>

namespace multistage {

/// The exact law of k (see Walk::PositionLattice) for a stage of any size, less tails lighter than
/// `cutoff`. Remembers recent answers, so each thread needs its own.
class LatticeLaw {
 public:
  LatticeLaw(const Walk& walk, Parameters truth, double cutoff);

  std::shared_ptr<const Weights> of(Count size);

 private:
  Weights convolved(Count size);

  const Walk& walk_;
  Parameters truth_;
  double cutoff_;
  std::shared_ptr<const Weights> single_;
  Moments moments_;  ///< Of one observation's k.
  SizeCache<Weights> known_{8'000'000};
};

/// The sums of `size` counts, outside which lie tails lighter than about `cutoff`. `single` gives
/// the moments of one count.
Interval likely_sums(const ObservationModel& model, const Parameters& parameters, Count size,
                     const Moments& single, double cutoff);

/// The mass function of the sum of `size` counts, from the model's own law of the sum, over those.
Weights mass_of_sum(const ObservationModel& model, const Parameters& parameters, Count size,
                    const Moments& single, double cutoff);

}  // namespace multistage
