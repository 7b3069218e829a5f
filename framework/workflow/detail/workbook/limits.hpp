#pragma once

#include <cstddef>

namespace multistage::workflow {

// The limits on a workbook. docs/data-and-plans.md lists them for users.
inline constexpr std::size_t max_workbook_bytes = 64 << 20;
inline constexpr std::size_t max_unpacked_bytes = 256
                                                  << 20;  ///< Of its XML, and of a sheet as text.
inline constexpr std::size_t max_shared_text_bytes = 64 << 20;
inline constexpr std::size_t max_element_bytes = 1 << 20;
inline constexpr std::size_t max_sheets = 1000;
inline constexpr std::size_t max_zipped_files = 10'000;

}  // namespace multistage::workflow
