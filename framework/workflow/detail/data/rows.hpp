#pragma once

#include <string>
#include <vector>

#include <multistage/core/count.hpp>
#include <multistage/workflow/detail/text/text_reader.hpp>

namespace multistage::workflow {

inline constexpr std::size_t max_row_bytes = 1 << 20;

/// Stands for any run of spaces and tabs.
inline constexpr char spaces = ' ';
/// For a file of one column.
inline constexpr char no_delimiter = '\n';

struct DataRow {
  Count line = 0;                  ///< On which it starts, from 1.
  std::vector<std::string> cells;  ///< Without quotes or padding.

  bool starts_quoted = false;

  /// The number of cells up to the last that is not empty.
  std::size_t extent() const;
};

/// Empty past the end of the row.
const std::string& cell_of(const DataRow& row, std::size_t column);

/// Splits delimited text into rows, in constant memory. Quotes are those of RFC 4180.
class RowReader {
 public:
  /// Reads `start`, then what is left of `file`, which must outlive this.
  RowReader(std::string start, TextReader& file, char delimiter);

  /// The next row that is not empty; false if there is none. Throws InputError for a quote that is
  /// not closed or a row past the limit.
  bool next(DataRow& row);
  /// How many were passed over on the way to that row.
  Count empty_rows_before() const { return empty_rows_; }

 private:
  /// False if more text is needed.
  bool split(DataRow& row);
  /// The same, far faster; but false for a row with padding, or with more in quotes than a plain
  /// text.
  bool split_plain(DataRow& row);
  /// Reads the quoted cell at `at` and moves past it; leaves `at` alone if it is not one after all.
  bool unquote(std::size_t& at, DataRow& row, Count& lines) const;
  bool is_padding(char c) const { return c == ' ' || (c == '\t' && delimiter_ != '\t'); }
  bool ends_cell(char c) const {
    return c == '\n' || c == delimiter_ || (c == '\t' && delimiter_ == spaces);
  }

  TextReader& file_;
  std::string text_;
  std::size_t offset_ = 0;
  Count line_ = 1;
  Count empty_rows_ = 0;
  char delimiter_;
  bool ended_ = false;
  bool lone_quotes_ = false;  ///< The row is "", which is how a lone column writes an empty cell.
};

}  // namespace multistage::workflow
