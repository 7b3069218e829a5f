#pragma once

#include <functional>
#include <memory>

#include <multistage/simulate/detail/runs.hpp>
#include <multistage/simulate/detail/setting.hpp>

namespace multistage::simulation {

/// Draws the data of a stage under one true distribution. Each thread needs its own.
class StageSampler {
 public:
  virtual ~StageSampler() = default;

  /// Has every run take the stage that its action names.
  virtual void advance(LiveRuns& runs, RandomStream& random) = 0;

  /// Roughly the nanoseconds that a run of this length takes.
  virtual double effort(double observations, double stages) const = 0;
};

using SamplerFactory = std::function<std::unique_ptr<StageSampler>()>;

/// The quickest way that applies: tables of whole stages, the model's sampler of sums, tables of a
/// few observations, or one observation at a time. The arguments must outlive the samplers.
SamplerFactory choose_sampler(const Setting& setting, const Parameters& truth);

}  // namespace multistage::simulation
