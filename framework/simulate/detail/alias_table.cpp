#include <algorithm>
#include <bit>

#include <multistage/simulate/detail/alias_table.hpp>

namespace multistage::simulation {
namespace {

std::int64_t make_entry(double chance_to_keep, std::size_t alias) {
  const double bar = std::clamp(2 * chance_to_keep - 1, -1.0, 1 - 0x1p-53) * 0x1p63;
  return (static_cast<std::int64_t>(bar) & -(1 << alias_bits)) | static_cast<std::int64_t>(alias);
}

/// Vose's (1991) construction: each column that is short is filled from one that has too much.
void fill_table(std::vector<double> masses, std::span<std::int64_t> table) {
  masses.resize(table.size());
  std::vector<std::size_t> low;
  std::vector<std::size_t> high;
  for (std::size_t i = 0; i < table.size(); ++i) {
    masses[i] *= table.size();
    (masses[i] < 1 ? low : high).push_back(i);
    table[i] = make_entry(1, i);
  }
  while (!low.empty() && !high.empty()) {
    const std::size_t column = low.back();
    const std::size_t donor = high.back();
    low.pop_back();
    table[column] = make_entry(masses[column], donor);
    masses[donor] -= 1 - masses[column];
    if (masses[donor] >= 1) continue;
    high.pop_back();
    low.push_back(donor);
  }
}

}  // namespace

std::size_t append_alias_table(std::vector<double> masses, std::vector<std::int64_t>& entries) {
  const std::size_t length = std::bit_ceil(std::max<std::size_t>(masses.size(), 2));
  entries.resize(entries.size() + length);
  fill_table(std::move(masses), std::span(entries).last(length));
  return length;
}

}  // namespace multistage::simulation
