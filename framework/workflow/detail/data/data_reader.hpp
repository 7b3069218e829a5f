#pragma once

#include <map>

#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/columns.hpp>
#include <multistage/workflow/detail/data/possible.hpp>
#include <multistage/workflow/detail/data/stage_labels.hpp>

namespace multistage::workflow {

/// One row of data: an observation, which has size 1, or the total of several.
struct Datum {
  Count size = 1;
  double sum = 0;
  bool starts_stage = false;
};

/// Streams a data file, in constant memory. Every row is used or reported: whatever is ambiguous,
/// empty or impossible under the model throws an InputError with the row and the column.
class DataReader {
 public:
  DataReader(TextReader file, const DataOptions& options, const Problem& problem);
  DataReader(const DataReader&) = delete;
  DataReader& operator=(const DataReader&) = delete;

  /// The rows are totals of stages.
  bool has_totals() const { return columns_.sum.has_value(); }
  /// The file says where its stages start.
  bool has_stages() const { return has_totals() || columns_.stage; }

  bool next(Datum& datum);

  // Both are for when the last row has been read.
  std::vector<std::string> notes() const;
  std::vector<std::string> warnings() const;

 private:
  bool next_row();
  void check_width() const;
  [[noreturn]] void refuse_summary() const;
  /// Reads a cell of the row, and puts its place and text before any error.
  template <class Read>
  auto read_cell(std::size_t column, Read read) const;
  double read_value(const std::string& cell);
  Count read_size(const std::string& cell);
  std::string describe_words() const;

  TextReader file_;
  DataOptions options_;
  PossibleData possible_;
  Layout layout_;
  Columns columns_;
  std::optional<RowReader> rows_;
  std::optional<NumberReader> numbers_;
  StageLabels labels_;
  DataRow row_;
  /// The pairs of words that were met.
  std::map<std::string_view, std::string_view> ones_and_zeros_;
  Datum so_far_{.size = 0};  ///< The total of the rows of totals.
  Count data_rows_ = 0;
  Count comments_ = 0;
  Count empty_rows_ = 0;
};

}  // namespace multistage::workflow
