#pragma once

#include <multistage/workflow/detail/data/layout.hpp>

namespace multistage::workflow {

/// Which columns hold what, from 0. There is a `value`, or else a `size` and a `sum`.
struct Columns {
  std::optional<std::size_t> value;
  std::optional<std::size_t> stage;
  std::optional<std::size_t> size;
  std::optional<std::size_t> sum;
};

/// The columns that the user named and, as far as they leave it open, those found unasked. Throws
/// InputError, which starts with `source`, unless that gives one clear reading.
Columns find_columns(const Layout& layout, const DataOptions& options, const std::string& source);

/// "column 'value'", or "column 2" where it has no heading.
std::string describe_column(const Layout& layout, std::size_t column);

}  // namespace multistage::workflow
