#pragma once

#include <functional>

#include <multistage/reduction/detail/worst_error.hpp>

namespace multistage {

/// Designs the test of a reduced problem on the normal scale. `first_stage`, if given, is to be
/// kept.
using NormalDesigner = std::function<Design(const Problem&, std::optional<Count> first_stage)>;

struct CalibrationOptions {
  bool binding = true;
  /// If the designer can be given a first stage: the step between those that it can have.
  Count first_stage_step = 0;
  bool is_single_stage = false;
  /// Roughly, how many times as long as a one-sided test of two stages it takes to design.
  double effort = 1;
};

/// The design, with the figures of the real data and its worst error.
///
/// Under error targets it is designed again for other targets on the normal scale, until its real
/// errors meet the problem's. Each new target is the last design's own error, moved in z by what
/// its real error missed. With counts the real errors jump, so the search goes on among nearby
/// targets and first stages for as long as the work allows, and keeps the cheapest test that meets
/// them.
Design calibrated(const Problem& problem, const NormalDesigner& designer,
                  const CalibrationOptions& options, const Questions& questions);

/// The same for a design that is not to be changed.
Design described(Design design, const Questions& questions);

}  // namespace multistage
