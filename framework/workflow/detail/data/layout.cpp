#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/header.hpp>
#include <multistage/workflow/detail/data/layout.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

/// The layout under one delimiter.
struct Reading {
  Layout layout;
  std::pair<int, int> names;  ///< In its header; see `names_in`.
};

std::vector<DataRow> first_rows(const std::string& start, char delimiter) {
  TextReader nothing_more(Source("", ""));
  RowReader reader(start, nothing_more, delimiter);
  std::vector<DataRow> rows;
  try {
    for (DataRow row; rows.size() < sampled_rows && reader.next(row);) rows.push_back(row);
  } catch (const InputError&) {
    // The sample ends here. If this is the right delimiter, the fault is reported when it is read.
  }
  return rows;
}

/// R writes a name before each row, and no heading for it.
bool has_row_names(const Layout& layout) {
  std::set<std::string> names;
  bool are_counted = true;
  bool are_quoted = true;
  bool are_rising = true;
  double last = -infinity;
  for (const DataRow& row : layout.sample) {
    const std::string& name = row.cells.front();
    if (row.extent() != layout.header->cells.size() + 1 || !names.insert(name).second) return false;
    are_counted = are_counted && name == std::to_string(names.size());
    are_quoted = are_quoted && row.starts_quoted;
    const double number = parse_whole(name).value_or(0);
    are_rising = are_rising && (number > std::exchange(last, number) ||
                                (!is_numeral(name) && layout.delimiter == '\t'));
  }
  // After a comma, the cell too many may be the decimals of a number.
  if (layout.delimiter == ',') return !names.empty() && are_quoted;
  return !names.empty() && (are_quoted || are_counted || (are_rising && layout.delimiter != ';'));
}

Reading lay_out(const Sample& sample, char delimiter, const DataOptions& options) {
  const std::vector<DataRow>& rows = sample.rows();
  const std::set<std::string> named = named_headings(options);
  Reading reading{{.delimiter = delimiter}};
  Layout& layout = reading.layout;
  std::optional<std::size_t> index;
  if (options.is_table && !rows.empty()) {
    index = 0;
  } else if (!options.header) {
    index = find_header(sample, named);
    layout.ambiguity = doubt_about_header(sample, index, options);
  } else if (const auto row = std::ranges::find(rows, *options.header, &DataRow::line);
             row != rows.end()) {
    index = row - rows.begin();
  } else if (*options.header > 0) {
    layout.ambiguity = fmt::format(
        "{} names a row that is empty, or not among the first {}; give the row of the headings",
        spell_option("header", std::to_string(*options.header)), sampled_rows);
  }
  std::copy_if(rows.begin() + (index ? *index + 1 : 0), rows.end(),
               std::back_inserter(layout.sample), [](auto& row) { return !is_comment(row); });
  if (!index) {
    if (!layout.sample.empty()) layout.width = layout.sample.front().cells.size();
    return reading;
  }
  reading.names = names_in(sample, *index, named);
  layout.titles.assign(rows.begin(), rows.begin() + *index);
  layout.header = rows[*index];
  layout.first_line = rows[*index].line + 1;
  auto& headings = layout.header->cells;
  if (has_row_names(layout)) headings.insert(headings.begin(), "");
  layout.width = headings.size();
  layout.header_in_doubt = !options.header && layout.width == 1 && !layout.titles.empty() &&
                           layout.titles.back().extent() > 0 && !is_comment(layout.titles.back()) &&
                           layout.titles.back().line + 1 == layout.header->line &&
                           reading.names == std::pair(0, 0);
  return reading;
}

/// Whether the file has several columns when split in this way.
bool is_plausible(const Reading& reading, const DataOptions& options) {
  const Layout& layout = reading.layout;
  if (layout.width < 2) return false;
  if (layout.delimiter == options.decimal_mark && !layout.header) return false;
  const auto is_full = [&](const DataRow& row) { return row.cells.size() >= layout.width; };
  const bool named = reading.names != std::pair(0, 0);
  const std::size_t full = std::ranges::count_if(layout.sample, is_full);
  // Spaces may be those of a lone column's heading, as in "value in mm".
  const auto is_split = [](const DataRow& row) { return row.cells.size() > 1; };
  return 2 * full >= layout.sample.size() ||
         (named && (layout.delimiter != spaces || std::ranges::all_of(layout.sample, is_split)));
}

}  // namespace

Layout find_layout(const std::string& start, const DataOptions& options, bool is_sheet) {
  if (is_sheet) {
    // A sheet's rows end at their last cell, where those of its CSV would be filled up.
    std::vector<DataRow> rows = first_rows(start, ',');
    std::size_t width = 0;
    for (const DataRow& row : rows) width = std::max(width, row.cells.size());
    for (DataRow& row : rows) row.cells.resize(width);
    return lay_out(Sample(std::move(rows), options), ',', options).layout;
  }
  std::optional<Reading> best;
  for (const char delimiter : {'\t', ';', ',', '|', spaces, no_delimiter}) {
    // Most delimiters do not occur at all.
    if (delimiter != spaces && delimiter != no_delimiter &&
        start.find(delimiter) == std::string::npos)
      continue;
    Reading reading = lay_out(Sample(first_rows(start, delimiter), options), delimiter, options);
    if (delimiter != no_delimiter && !is_plausible(reading, options)) continue;
    if (!best || reading.names > best->names) best = std::move(reading);
  }
  return best->layout;
}

}  // namespace multistage::workflow
