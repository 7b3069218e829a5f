#pragma once

#include <span>

#include <multistage/policy/schedule.hpp>

namespace multistage {

/// Turns the choices made on a grid into a Schedule for every position.
class ScheduleBuilder {
 public:
  /// `otherwise` holds wherever no stage is chosen.
  explicit ScheduleBuilder(Schedule otherwise)
      : otherwise_(std::move(otherwise)), result_(otherwise_.actions().front()) {}

  /// Adds nodes `step` apart from `first`, above all earlier ones; size 0 means no stage. Given
  /// what a stage gains over stopping, each run of stages ends where the gain would reach zero.
  /// Otherwise it ends half way to the next node.
  void add(double first, double step, std::span<const Count> sizes, std::span<const double> gains);

  Schedule finish() &&;

 private:
  void fill_to(double position);

  Schedule otherwise_;
  Schedule result_;
  double done_ = -infinity;
};

}  // namespace multistage
