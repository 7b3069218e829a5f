#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/table_reader.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/workbook/workbook.hpp>

namespace multistage::workflow {
namespace {

/// As where files have been joined. A heading such as "0" or "pass" could be data when it recurs.
bool repeats(const DataRow& row, const DataRow& header) {
  const auto may_be_datum = [](const std::string& cell) {
    return is_numeral(cell) || is_outcome_like(cell);
  };
  return row.cells == header.cells && !std::ranges::all_of(row.cells, may_be_datum);
}

bool has_digit(const DataRow& row) {
  return std::ranges::any_of(row.cells.front(), [](char c) { return c >= '0' && c <= '9'; });
}

void count_rows_from_data(Layout& layout) {
  --layout.first_line;
  if (layout.header) --layout.header->line;
  for (DataRow& row : layout.sample) --row.line;
}

}  // namespace

TextReader TableReader::open(const Source& source, const DataOptions& options) {
  std::string start;
  read_bytes(source, zip_signature.size(), start);
  if (start == zip_signature) {
    Sheet sheet = open_sheet(source, std::move(start), options.sheet);
    sheet_ = sheet.name;
    return TextReader(std::move(sheet.csv));
  }
  TextReader text(source, options.encoding, std::move(start));
  if (!options.sheet) return text;
  text.append_to(start);  // It names the other kinds of workbook.
  throw InputError(fmt::format("{}: {} is given, but the file is no .xlsx workbook; leave it out",
                               source.name(), spell_option("sheet")));
}

TableReader::TableReader(const Source& source, const DataOptions& options,
                         const ColumnsNeeded& needed)
    : is_table_(options.is_table),
      has_comments_(options.comments),
      kept_rows_(row_numbers(options.keep, "keep")),
      file_(open(source, options)) {
  std::string start;
  bool more = true;
  while (more && start.size() <= max_row_bytes &&
         std::count(start.begin(), start.end(), '\n') < static_cast<Count>(sampled_rows)) {
    more = file_.append_to(start);
  }
  layout_ = find_layout(more ? start.substr(0, start.rfind('\n') + 1) : start, options, is_sheet());
  if (layout_.ambiguity) throw InputError(name() + ": " + *layout_.ambiguity);
  if (is_table_) count_rows_from_data(layout_);
  rows_.emplace(std::move(start), file_, layout_.delimiter);
  columns_.values = {0};
  if (!layout_.header && layout_.sample.empty()) return;
  columns_ = find_columns(layout_, options, needed, name());
  selection_ = RowSelection(layout_, options, name());
  has_numbered_rows_ = !columns_.uses(0) && 3 * std::ranges::count_if(layout_.sample, has_digit) >=
                                                2 * std::ssize(layout_.sample);
}

void TableReader::check_width(const DataRow& row) const {
  // Between spaces an empty cell leaves no trace, and the cells after it would move left.
  const bool short_of_cells = layout_.delimiter == spaces && row.cells.size() < layout_.width;
  if (row.cells.size() == layout_.width || is_sheet() ||
      (row.extent() <= layout_.width && !short_of_cells))
    return;
  throw InputError(fmt::format(
      "{}: row {}, column {}: the row has {}, but the table has {}; {}", file_.name(), row.line,
      std::min(row.extent(), layout_.width) + 1, counted(row.extent(), "cell"),
      counted(layout_.width, "column"),
      short_of_cells ? "fill in the empty cell, or remove the row"
                     : "put quotes round a cell that has the delimiter or a decimal comma in it"));
}

void TableReader::refuse_summary(const DataRow& row) const {
  if (kept_rows_.contains(row.line)) return;
  throw InputError(
      fmt::format("{}: row {} seems to sum up other rows, or to be a limit; to leave it out give "
                  "{}, and if it is data {}",
                  name(), row.line, spell_option("skip", std::to_string(row.line)),
                  spell_option("keep", std::to_string(row.line))));
}

void TableReader::check_label(const DataRow& row) {
  // A file's only row may well be its total.
  if (layout_.sample.size() > 1 &&
      (marks_summary(row.cells.front()) ||
       (columns_.stage && marks_summary(cell_of(row, *columns_.stage)))))
    refuse_summary(row);
  if (has_numbered_rows_ && !odd_row_ && !has_digit(row) && !kept_rows_.contains(row.line))
    odd_row_ = row;
}

bool TableReader::is_passed_over(const DataRow& row) {
  if (layout_.header && repeats(row, *layout_.header)) {
    ++repeated_headers_;
    return true;
  }
  if (!is_comment(row)) return false;
  const auto holds_datum = [&](std::size_t column) {
    return column > 0 &&
           (is_numeral(cell_of(row, column)) || is_outcome_like(cell_of(row, column)));
  };
  // Between spaces, the words of a comment only happen to fall into the columns.
  const bool is_in_table = layout_.delimiter != spaces && row.extent() <= layout_.width &&
                           std::ranges::any_of(columns_.of_data(), holds_datum);
  if (is_in_table && !has_comments_) {
    throw InputError(fmt::format(
        "{}: row {} starts with '#' and has a value, so it may be a comment or data; give {} or {}",
        name(), row.line, spell_option("hash_rows", "comments"),
        spell_option("hash_rows", "data")));
  }
  if (is_in_table && !*has_comments_) return false;
  ++comments_;
  return true;
}

bool TableReader::next(DataRow& row) {
  while (rows_->next(row)) {
    if (is_table_) --row.line;
    if (row.line < layout_.first_line) continue;
    if (rows_met_ > 0) empty_rows_ += rows_->empty_rows_before();
    if (is_passed_over(row)) continue;
    ++rows_met_;
    if (!selection_.admits(row, name())) continue;
    check_width(row);
    check_label(row);
    return true;
  }
  return false;
}

void TableReader::report(std::vector<std::string>& notes,
                         std::vector<std::string>& warnings) const {
  if (sheet_) notes.push_back("the sheet is " + quote(*sheet_));
  if (!layout_.header && layout_.width == 1) notes.emplace_back("the file has no header");
  if (!layout_.titles.empty()) {
    notes.push_back(fmt::format("passed over {} above the header, from {}",
                                counted(layout_.titles.size(), "row"),
                                quote(layout_.titles.front().cells.front())));
  }
  if (comments_ > 0)
    notes.push_back(fmt::format("passed over {} starting with '#'", counted(comments_, "row")));
  if (empty_rows_ > 0)
    notes.push_back(
        fmt::format("passed over {} among the data", counted(empty_rows_, "empty row")));
  if (repeated_headers_ > 0)
    notes.push_back(
        fmt::format("passed over {} of the header", counted(repeated_headers_, "repetition")));
  selection_.report(layout_, name(), notes);
  if (odd_row_) {
    warnings.push_back(
        fmt::format("row {} was used, though its label, {}, is unlike the others; if it is a "
                    "summary or a remark, give {}",
                    odd_row_->line, quote(odd_row_->cells.front()),
                    spell_option("skip", std::to_string(odd_row_->line))));
  }
  if (layout_.header_in_doubt) {
    warnings.push_back(
        fmt::format("row {}, {}, was taken as the heading; if it is an observation, correct it",
                    layout_.header->line, quote(layout_.header->cells.front())));
  }
}

}  // namespace multistage::workflow
