#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <multistage/design/judge.hpp>

namespace multistage {

/// One number for each hypothesis, such as a threshold or the log of a penalty. Raising it by 1
/// divides the chance of rejecting that hypothesis by very roughly e.
using Knobs = std::vector<double>;

/// The largest log of an error probability, with its own uncertainty, over its target.
double excess_error(const Problem& problem, const Performance& performance);

/// Turns knobs until a policy just meets the error targets, and keeps the cheapest that does.
/// There is no bracket: steps grow while the errors keep to one side of their targets.
class Calibration {
 public:
  using Maker = std::function<Candidate(const Knobs&)>;

  Calibration(const Problem& problem, Maker maker, Knobs start, double floor = -infinity);

  /// Once `is_spent` says so, only trials that are needed to meet the targets at all are made.
  void limit(std::function<bool()> is_spent) { is_spent_ = std::move(is_spent); }

  /// Seeks errors that lie below their targets by a fraction `closeness` at most, and says whether
  /// it found them. With counts there may be none, and then it stops beside a jump.
  bool approach(double closeness, int most_trials);
  /// Raises the knobs until the targets are met, then lowers them as far as it can, in steps that
  /// shrink from `stride` to `resolution`.
  void settle(double stride, double resolution);

  const Knobs& knobs() const { return knobs_; }
  const std::optional<Candidate>& cheapest() const { return cheapest_; }
  const Knobs& cheapest_knobs() const { return cheapest_knobs_; }

 private:
  /// Returns the log of each error over its target.
  std::vector<double> attempt(const Knobs& knobs);
  /// Tries the cheapest candidate's knobs with some of them lower.
  void lower(std::size_t from, std::size_t to, double step);

  const Problem& problem_;
  Maker maker_;
  std::function<bool()> is_spent_ = [] { return false; };
  Knobs knobs_;
  double floor_;
  Candidate latest_;
  std::optional<Candidate> cheapest_;
  Knobs cheapest_knobs_;
};

}  // namespace multistage
