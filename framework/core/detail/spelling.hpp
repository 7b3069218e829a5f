#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace multistage {

/// The fewest insertions, deletions, changes and swaps of neighbours that turn one into the other.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// Changes ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// The candidate of which `word` is most likely a misspelling, if any is close.
std::optional<std::string> nearest_word(std::string_view word,
                                        std::span<const std::string> candidates);

}  // namespace multistage
