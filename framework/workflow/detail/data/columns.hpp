#pragma once

#include <multistage/workflow/detail/data/layout.hpp>

namespace multistage::workflow {

/// The columns that a plan needs, beyond the data of one arm.
struct ColumnsNeeded {
  bool arm = false;
  bool sd = false;  ///< If the rows sum up stages.
  bool event = false;
};

/// Which columns hold what, from 0. There are `values`, or `counts`, or else enough of the
/// summaries to give a size and a sum.
struct Columns {
  std::vector<std::size_t> values;
  std::vector<std::size_t> counts;
  std::optional<std::size_t> stage;
  std::optional<std::size_t> size;
  std::optional<std::size_t> sum;
  std::optional<std::size_t> mean;
  std::optional<std::size_t> sd;
  std::optional<std::size_t> failures;
  std::optional<std::size_t> event;
  std::optional<std::size_t> arm;
  bool stage_is_guessed = false;
  bool plan_cuts_stages = false;  ///< The user has asked for that, whatever the form of the rows.

  /// Those that are read as numbers or outcomes.
  std::vector<std::size_t> of_data() const;
  bool uses(std::size_t column) const;
};

/// The column with this heading or number, which `option` has named. Throws as `find_columns` does.
std::size_t column_named(const Layout& layout, const std::string& name, const char* option,
                         const std::string& source);

/// The columns that the user named and, as far as they leave it open, those found unasked. Throws
/// InputError, which starts with `source`, unless that gives one clear reading.
Columns find_columns(const Layout& layout, const DataOptions& options, const ColumnsNeeded& needed,
                     const std::string& source);

/// "column 'value'", or "column 2" where it has no heading.
std::string describe_column(const Layout& layout, std::size_t column);

}  // namespace multistage::workflow
