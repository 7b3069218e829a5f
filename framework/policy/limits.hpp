#pragma once

#include <optional>

#include <multistage/core/count.hpp>

namespace multistage {

/// Practical limits on a test, in any combination.
struct Limits {
  std::optional<Count> max_stages;
  Count min_stage_size = 1;
  std::optional<Count> max_stage_size;
  Count multiple_of = 1;
  std::optional<Count> max_total;
  std::optional<Count> first_stage;  ///< The size that the first stage must have.

  /// Throws InputError, naming the option, unless some test obeys them all.
  void validate() const;

  /// The least size that a stage may have.
  Count smallest() const;
  /// The greatest size that a stage may have after `taken` observations; below `smallest()` if
  /// there can be no further stage.
  Count largest(Count taken = 0) const;
  /// The most observations that a test may take, if that is limited.
  std::optional<Count> total() const;

  bool operator==(const Limits&) const = default;
};

}  // namespace multistage
