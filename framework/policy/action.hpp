#pragma once

#include <cstdint>
#include <span>

#include <multistage/core/count.hpp>

namespace multistage {

/// A test between two stages.
struct State {
  Count observations = 0;
  Count stages = 0;
  /// See Statistic: log f_1 / f_0 with two hypotheses, the sum of the data for Goal::cross.
  double position = 0;
  /// One for each hypothesis, less that of the first.
  std::span<const double> log_likelihoods;
  /// What the policy asked to be handed back in its last action; 0 at the start.
  std::uint64_t memory = 0;
};

/// Stop with a decision, or take another stage.
struct Action {
  Count size = 0;            ///< Observations to take; 0 to stop.
  std::size_t decision = 0;  ///< On stopping, the hypothesis accepted.
  std::uint64_t memory = 0;  ///< On continuing, the next State::memory.

  static Action accept(std::size_t hypothesis) { return {.decision = hypothesis}; }
  static Action take(Count size, std::uint64_t memory = 0) {
    return {.size = size, .memory = memory};
  }

  bool stops() const { return size == 0; }
  bool operator==(const Action&) const = default;
};

/// An action without its memory, as one number: the stage size, or -1 - i to accept hypothesis i.
inline Count encode(const Action& action) {
  return action.stops() ? -1 - static_cast<Count>(action.decision) : action.size;
}
inline Action decode(Count code) {
  return code > 0 ? Action::take(code) : Action::accept(-1 - code);
}

/// Evidence this close to a threshold has reached it, and likelihoods this close are tied, so that
/// rounding never decides between two routes to one state.
inline constexpr double tie_tolerance = 1e-9;

}  // namespace multistage
