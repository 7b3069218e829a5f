#pragma once

#include <multistage/workflow/detail/data/sample.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

/// How a data file is laid out, as its first rows show.
struct Layout {
  char delimiter = no_delimiter;
  std::vector<DataRow> titles;  ///< Above the header.
  /// With an empty heading for R's row names, which have none.
  std::optional<DataRow> header;
  bool header_in_doubt = false;  ///< It could be a mistyped datum, under the real header.
  std::vector<DataRow> sample;   ///< The first rows of data.
  std::size_t width = 1;
  Count first_line = 1;  ///< No row above this is data.
  /// If the rows can be read in two ways: the row, and the option for each way.
  std::optional<std::string> ambiguity;
};

/// The rows that `find_layout` looks at.
inline constexpr std::size_t sampled_rows = 200;

/// From the start of a file: its first `sampled_rows` lines or more, or all of it.
/// `is_sheet` says that it is a workbook's sheet, whose cells are parted by commas.
Layout find_layout(const std::string& start, const DataOptions& options, bool is_sheet = false);

}  // namespace multistage::workflow
