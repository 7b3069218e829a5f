#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace multistage::workflow {

/// A finite decimal number as people type it: 0.05, .05, +5e-2, 5%, 1_000_000, or with a Unicode
/// minus or full-width digits. Leading zeros mean nothing, and a comma is not understood.
std::optional<double> parse_number(std::string_view text);

/// A whole number, not negative, in any of those forms. Written out, it is exact to all 64 bits.
std::optional<std::uint64_t> parse_whole(std::string_view text);

}  // namespace multistage::workflow
