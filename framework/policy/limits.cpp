#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/limits.hpp>

namespace multistage {

void Limits::validate() const {
  const auto check = [](const char* key, std::optional<Count> value, Count least,
                        const char* reason) {
    if (!value || (*value >= least && *value <= largest_stage)) return;
    throw InputError(fmt::format("{} is {}, but must be from {}{} to {}", key, *value, least,
                                 reason, largest_stage),
                     key);
  };
  check("max_stages", max_stages, 1, "");
  check("min_stage_size", min_stage_size, 1, "");
  check("multiple_of", multiple_of, 1, "");
  const char* const reason =
      smallest() > 1 ? " (the smallest stage that min_stage_size and multiple_of allow)" : "";
  check("max_stage_size", max_stage_size, smallest(), reason);
  check("max_total", max_total, smallest(), reason);
  if (!first_stage) return;
  if (*first_stage < smallest() || *first_stage > largest() || *first_stage % multiple_of != 0) {
    throw InputError(
        fmt::format("first_stage is {}, but the other limits allow only {} from {} to {}; change "
                    "it, or them",
                    *first_stage,
                    multiple_of > 1 ? fmt::format("multiples of {}", multiple_of) : "sizes",
                    smallest(), largest()),
        "first_stage");
  }
}

Count Limits::smallest() const { return round_up(min_stage_size, multiple_of); }

Count Limits::largest(Count taken) const {
  Count size = max_stage_size.value_or(largest_stage);
  if (max_total) size = std::clamp<Count>(*max_total - taken, 0, size);
  return size / multiple_of * multiple_of;
}

std::optional<Count> Limits::total() const {
  std::optional<Count> most;
  if (max_stages && (max_stage_size || (first_stage && max_stages == 1))) {
    most = first_stage.value_or(largest()) + (*max_stages - 1) * largest();
  }
  if (max_total) most = std::min(most.value_or(*max_total), *max_total / multiple_of * multiple_of);
  if (first_stage && largest(*first_stage) < smallest()) most = first_stage;
  return most;
}

}  // namespace multistage
