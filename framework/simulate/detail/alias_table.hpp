#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Walker's (1977) alias method: any finite law from one random word and one look-up.
// A table's length is a power of two. The low bits of the word choose an entry, whose own low bits
// are its alias. A word below the entry, both signed, keeps the entry's place instead.

namespace multistage::simulation {

inline constexpr int alias_bits = 24;

/// Appends the table for `masses`, which sum to 1, and gives its length.
std::size_t append_alias_table(std::vector<double> masses, std::vector<std::int64_t>& entries);

/// An index into the masses.
inline std::int64_t draw_index(std::span<const std::int64_t> table, std::uint64_t word) {
  const auto place = static_cast<std::int64_t>(word & (table.size() - 1));
  const std::int64_t entry = table[place];
  const std::int64_t alias = entry & ((1 << alias_bits) - 1);
  // A branch here could not be predicted.
  const std::int64_t keeps = static_cast<std::int64_t>(word) < entry ? 1 : 0;
  return alias ^ ((alias ^ place) & -keeps);
}

}  // namespace multistage::simulation
