#pragma once

#include <multistage/workflow/detail/data/selection.hpp>

namespace multistage::workflow {

/// Streams the rows of data in a file of text or a workbook, and finds its layout and columns.
/// Every row is given or reported.
class TableReader {
 public:
  /// Throws InputError if the layout or the columns can be read in two ways.
  TableReader(const Source& source, const DataOptions& options, const ColumnsNeeded& needed = {});
  TableReader(const TableReader&) = delete;
  TableReader& operator=(const TableReader&) = delete;

  const std::string& name() const { return file_.name(); }
  const Layout& layout() const { return layout_; }
  const Columns& columns() const { return columns_; }
  const RowSelection& selection() const { return selection_; }
  bool guessed_encoding() const { return file_.guessed_encoding(); }
  /// Its numbers have a decimal point, wherever it was made.
  bool is_sheet() const { return sheet_ || is_table_; }

  /// The next row that is no heading, comment or total, and that the user has selected.
  bool next(DataRow& row);
  /// Throws InputError for a row that seems to sum up others, unless the user keeps it.
  void refuse_summary(const DataRow& row) const;

  /// The rows under the header that were no comments, selected or not.
  Count rows_met() const { return rows_met_; }
  /// For when the last row has been read.
  void report(std::vector<std::string>& notes, std::vector<std::string>& warnings) const;

 private:
  TextReader open(const Source& source, const DataOptions& options);
  bool is_passed_over(const DataRow& row);
  void check_width(const DataRow& row) const;
  void check_label(const DataRow& row);

  std::optional<std::string> sheet_;
  bool is_table_;
  std::optional<bool> has_comments_;
  std::set<Count> kept_rows_;
  TextReader file_;
  Layout layout_;
  Columns columns_;
  RowSelection selection_;
  std::optional<RowReader> rows_;
  bool has_numbered_rows_ = false;  ///< Most have a label with a digit in it.
  std::optional<DataRow> odd_row_;  ///< The first that has none.
  Count rows_met_ = 0;
  Count comments_ = 0;
  Count empty_rows_ = 0;
  Count repeated_headers_ = 0;
};

}  // namespace multistage::workflow
