#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace multistage {

/// Changes ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// The candidate of which `word` is most likely a misspelling, if any is close.
std::optional<std::string> nearest_word(std::string_view word,
                                        std::span<const std::string> candidates);

}  // namespace multistage
