#pragma once

#include <string>
#include <string_view>

#include <multistage/workflow/detail/report/json.hpp>

// What the writer and the reader of plan files must agree on.
namespace multistage::workflow {

inline constexpr std::string_view plan_format = "multistage-plan";
inline constexpr int plan_version = 2;
inline constexpr std::size_t max_plan_bytes = 256 << 20;
inline constexpr std::size_t max_plan_values = 20'000'000;

/// Throws InputError, which ends with `remedy`, if the text is past either limit.
void check_plan_size(std::string_view text, std::string_view remedy);

/// A CRC-32 of the values under "problem" and "policy", which decide every answer. It shows an edit
/// by accident, not a forgery, and is the same however the JSON is laid out or its keys ordered.
std::string plan_checksum(const Json& plan);

}  // namespace multistage::workflow
