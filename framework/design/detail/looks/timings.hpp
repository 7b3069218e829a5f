#pragma once

#include <multistage/design/detail/looks/recursion.hpp>
#include <multistage/design/fixed_looks.hpp>

namespace multistage {

/// The timings that a group sequential design may have.
class Timings {
 public:
  explicit Timings(const GroupSequentialOptions& options);

  /// Those that keep the shares of `with_total`.
  Timings scaled_only() const;

  /// Every total is a multiple of this.
  Count unit() const { return unit_; }
  Count least_total() const { return unit_ * std::ssize(shares_); }
  Count greatest_total() const { return greatest_; }

  /// With the shares that were given, or equal steps, and about this greatest size.
  Timing with_total(double total) const;
  /// With the shares of `timing`, and a greater size if that is allowed.
  Timing grown(const Timing& timing, double factor) const;
  /// Those that differ from it by about `stride` observations.
  std::vector<Timing> around(const Timing& timing, Count stride) const;

  /// A local minimum of `objective`, by pattern search , with strides that
  /// are halved from the share `first` of the greatest size to the share `last`. It ends early once
  /// `is_spent`.
  Timing descend(Timing timing, const std::function<double(const Timing&)>& objective, double first,
                 double last, const std::function<bool()>& is_spent) const;

 private:
  /// The nearest timing that is allowed.
  Timing nearest(const std::vector<double>& totals) const;

  std::vector<double> shares_;
  Count unit_;
  Count greatest_;
  /// Each says how far a move shifts each look; there are none if the shares were given.
  std::vector<std::vector<double>> directions_;
};

}  // namespace multistage
