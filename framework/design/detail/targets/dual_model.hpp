#pragma once

#include <span>
#include <vector>

namespace multistage {

/// The dual bound as a function of the losses is concave, and every test gives a plane above it:
/// its sampling cost, plus the losses times the amounts by which its errors exceed their targets.
/// The lowest of the planes seen so far shows where to look next (Kelley's method).
class DualModel {
 public:
  void add(double cost, std::vector<double> excess_errors);

  /// Needs a plane.
  double at(std::span<const double> losses) const;
  /// The losses at which the model is highest, of those within `factor` of `centre`.
  std::vector<double> peak(std::span<const double> centre, double factor) const;

 private:
  struct Plane {
    double cost;
    std::vector<double> slopes;

    double at(std::span<const double> losses) const;
  };

  std::vector<Plane> planes_;
};

}  // namespace multistage
