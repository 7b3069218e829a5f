#include <algorithm>
#include <array>
#include <tuple>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/layout.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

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

bool is_datum(const std::string& cell) { return is_numeral(cell) || outcome_word(cell); }

/// Also a datum that is missing or mistyped, such as NA or 12kg, which must not pass for a heading.
bool is_like_datum(const std::string& cell) {
  const bool mistyped = !cell.empty() && cell.front() >= '0' && cell.front() <= '9' &&
                        cell.find(' ') == std::string::npos;
  return mistyped || is_datum(cell) || marks_missing(cell);
}

bool is_all_data(const DataRow& row) {
  return std::ranges::all_of(row.cells, [](auto& cell) { return cell.empty() || is_datum(cell); });
}

/// How many of a row's cells the user has named, and how many have a name that is found unasked.
std::pair<int, int> names_in(const DataRow& row, const DataOptions& options) {
  std::pair<int, int> counts;
  for (const std::string& cell : row.cells) {
    const std::string name = fold(cell);
    for (const auto* given : {&options.value, &options.stage, &options.size, &options.sum}) {
      counts.first += *given && fold(**given) == name && !is_numeral(cell) ? 1 : 0;
    }
    for (const char* usual : {"value", "stage", "size", "n", "sum"})
      counts.second += name == usual ? 1 : 0;
  }
  return counts;
}

/// Whether a lone word at the top heads its column, as "pass" does above 1s and 0s.
bool heads_other_words(const std::vector<DataRow>& rows, std::size_t index) {
  const auto word = outcome_word(rows[index].cells.front());
  if (!word || rows[index].extent() != 1 || rows.size() <= index + 1) return false;
  const auto below = [&](auto test) {
    return std::all_of(rows.begin() + index + 1, rows.end(),
                       [&](auto& row) { return test(row.cells.front()); });
  };
  const auto is_answer = [](const std::string& cell) {
    const auto answer = outcome_word(cell);
    return answer && (answer->word.front() == 'y' || answer->opposite.front() == 'y' ||
                      answer->word == "true" || answer->word == "false");
  };
  const auto differs = [&](const std::string& cell) { return is_numeral(cell) || is_answer(cell); };
  return word->word.size() == 1 ? below(is_numeral)
                                : !is_answer(rows[index].cells.front()) && below(differs);
}

/// Whether a lone cell, such as "about 74.5" or "<3", is likelier a spoilt datum than a heading.
bool holds_datum(const std::vector<DataRow>& rows, std::size_t index) {
  if (rows[index].extent() != 1) return false;
  const bool under_text =
      index > 0 && rows[index - 1].line + 1 == rows[index].line && rows[index - 1].extent() > 0;
  const std::string& cell = rows[index].cells.front();
  if (under_text && is_numeral(cell.substr(0, cell.find(' ')))) return true;
  const std::size_t before = cell.find_last_of(" <>~=");
  if (before == std::string::npos || !is_numeral(cell.substr(before + 1))) return false;
  return under_text || cell[before] != ' ' || cell.find_first_of(".,", before) != std::string::npos;
}

bool may_be_header(const std::vector<DataRow>& rows, std::size_t index,
                   const DataOptions& options) {
  const DataRow& row = rows[index];
  const auto [named, usual] = names_in(row, options);
  if (named > 0 || heads_other_words(rows, index)) return true;
  if (is_comment(row) || row.extent() == 0 || holds_datum(rows, index)) return false;
  if (usual > 0 && !is_all_data(row)) return std::ranges::none_of(row.cells, is_numeral);
  // A heading such as "y", "t" or "No" is also a word for an outcome.
  const auto is_word = [](auto& cell) { return outcome_word(cell).has_value(); };
  const auto is_short_word = [&](auto& cell) { return cell.size() <= 2 && is_word(cell); };
  const bool above_numbers = index + 1 < rows.size() && rows[index + 1].extent() > 0 &&
                             std::ranges::none_of(rows[index + 1].cells, is_word);
  return std::ranges::none_of(row.cells, [&](auto& cell) {
    return is_like_datum(cell) && !(row.extent() > 1 && above_numbers && is_short_word(cell));
  });
}

/// The row with the most names that we look for; failing that, the first that has data under it.
std::optional<std::size_t> find_header(const std::vector<DataRow>& rows,
                                       const DataOptions& options) {
  std::optional<std::size_t> best;
  std::tuple<int, bool, int, bool> best_merit;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!may_be_header(rows, i, options)) {
      if (rows[i].extent() > 0 && is_all_data(rows[i])) break;
      continue;
    }
    const auto [named, usual] = names_in(rows[i], options);
    std::size_t next = i + 1;
    while (next < rows.size() && rows[next].extent() == 0) ++next;
    const bool last = next == rows.size();
    const bool as_wide = last || rows[i].cells.size() == rows[next].cells.size();
    const std::tuple merit{named, as_wide, usual, last || !may_be_header(rows, next, options)};
    const bool outranks_name = std::get<2>(best_merit) > 0 && usual == 0 &&
                               named <= std::get<0>(best_merit) && rows[i].extent() <= 1;
    if (!best || (merit > best_merit && !outranks_name)) {
      best = i;
      best_merit = merit;
    }
  }
  return best;
}

Layout lay_out(const std::string& start, char delimiter, const DataOptions& options) {
  std::vector<DataRow> rows = first_rows(start, delimiter);
  Layout layout{.delimiter = delimiter};
  auto data = rows.begin();
  if (const auto index = find_header(rows, options)) {
    layout.titles.assign(rows.begin(), rows.begin() + *index);
    layout.header = rows[*index];
    layout.first_line = rows[*index].line + 1;
    data += *index + 1;
  }
  std::copy_if(data, rows.end(), std::back_inserter(layout.sample),
               [](auto& row) { return !is_comment(row); });
  if (!layout.header) {
    if (!layout.sample.empty()) layout.width = layout.sample.front().cells.size();
    return layout;
  }
  auto& headings = layout.header->cells;
  Count number = 0;
  const auto has_row_name = [&](const DataRow& row) {
    return row.extent() == headings.size() + 1 && row.cells.front() == std::to_string(++number);
  };
  if (delimiter != ',' && !layout.sample.empty() &&
      std::ranges::all_of(layout.sample, has_row_name)) {
    headings.insert(headings.begin(), "");
  }
  layout.width = headings.size();
  layout.header_in_doubt = layout.width == 1 && !layout.titles.empty() &&
                           layout.titles.back().extent() > 0 && !is_comment(layout.titles.back()) &&
                           layout.titles.back().line + 1 == layout.header->line &&
                           names_in(*layout.header, options) == std::pair(0, 0);
  return layout;
}

/// Whether the file has several columns when split in this way.
bool is_plausible(const Layout& layout, const DataOptions& options) {
  if (layout.width < 2) return false;
  if (layout.delimiter == options.decimal_mark && !layout.header) return false;
  const auto is_full = [&](const DataRow& row) { return row.cells.size() >= layout.width; };
  const bool named = layout.header && names_in(*layout.header, options) != std::pair(0, 0);
  const std::size_t full = std::ranges::count_if(layout.sample, is_full);
  // Spaces may be those of a lone column's heading, as in "value in mm".
  const auto is_split = [](const DataRow& row) { return row.cells.size() > 1; };
  return 2 * full >= layout.sample.size() ||
         (named && (layout.delimiter != spaces || std::ranges::all_of(layout.sample, is_split)));
}

}  // namespace

bool is_comment(const DataRow& row) {
  const std::string& first = row.cells.front();
  return first.starts_with("# ") || first.starts_with("##")
             ? first.find_first_not_of('#') != std::string::npos
             : first == "#";
}

Layout find_layout(const std::string& start, const DataOptions& options) {
  const auto merit = [&](const Layout& layout) {
    const auto [named, usual] = layout.header ? names_in(*layout.header, options) : std::pair(0, 0);
    return std::tuple(named, usual);
  };
  std::optional<Layout> best;
  for (const char delimiter : {'\t', ';', ',', '|', spaces, no_delimiter}) {
    Layout layout = lay_out(start, delimiter, options);
    if (delimiter != no_delimiter && !is_plausible(layout, options)) continue;
    if (!best || merit(layout) > merit(*best)) best = std::move(layout);
  }
  return *best;
}

}  // namespace multistage::workflow
