#pragma once

#include <cstddef>

namespace multistage::workflow {

// The limits on a study file. docs/study-file.md lists them for users.
inline constexpr std::size_t max_study_bytes = 1 << 20;
inline constexpr std::size_t max_nesting = 32;
inline constexpr std::size_t max_values = 100'000;  ///< With aliases written out.
inline constexpr std::size_t max_name_bytes = 1000;
inline constexpr std::size_t max_policies = 100;
inline constexpr std::size_t max_points = 1000;  ///< In evaluate_at, minimize_at or a curve.
inline constexpr std::size_t max_cases = 10'000;
inline constexpr std::size_t max_values_in_all_cases = 2'000'000;

}  // namespace multistage::workflow
