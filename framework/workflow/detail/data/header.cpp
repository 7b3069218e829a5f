#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/header.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Also a datum that is missing or mistyped, such as NA or 12kg, which must not pass for a heading.
bool is_like_datum(const Sample& sample, std::size_t row, std::size_t column) {
  const std::string& cell = sample.rows()[row].cells[column];
  const bool mistyped = !cell.empty() && cell.front() >= '0' && cell.front() <= '9' &&
                        cell.find(' ') == std::string::npos;
  return mistyped || sample.is_datum(row, column) || marks_missing(cell);
}

/// Whether a lone word at the top heads its column, as "pass" does above 1s and 0s.
bool heads_other_words(const std::vector<DataRow>& rows, std::size_t index) {
  const std::string& word = rows[index].cells.front();
  if (!is_outcome_like(word) || rows[index].extent() != 1 || rows.size() <= index + 1) return false;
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
  return word.size() == 1 ? below(is_numeral)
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

/// The first of the row's numbers and how many it has, if they are whole and rise by 1.
std::optional<std::pair<double, std::size_t>> numbering_of(const DataRow& row) {
  std::optional<std::pair<double, std::size_t>> numbering;
  for (const std::string& cell : row.cells) {
    if (!is_numeral(cell)) continue;
    if (cell.find_first_not_of("0123456789") != std::string::npos) return std::nullopt;
    const double number = parse_number(cell).value_or(-1);
    if (!numbering) numbering.emplace(number, 0);
    if (number != numbering->first + numbering->second++) return std::nullopt;
  }
  return numbering;
}

/// Whether the row starts with a text that is unlike those under it.
bool has_own_label(const Sample& sample, std::size_t index) {
  return !sample.rows()[index].cells.front().empty() && !sample.is_datum(index, 0) &&
         !sample.has_form_below(index, 0);
}

/// Whether its first cell alone is empty, as above the index of pandas.
bool heads_index(const std::vector<DataRow>& rows, std::size_t index) {
  const auto has_index = [](const DataRow& row) { return !row.cells.front().empty(); };
  return !has_index(rows[index]) && index + 1 < rows.size() &&
         std::all_of(rows.begin() + index + 1, rows.end(), has_index);
}

/// Such as pandas' ",0" above an index, or "subgroup,1,2,3".
bool numbers_its_columns(const Sample& sample, std::size_t index) {
  const std::vector<DataRow>& rows = sample.rows();
  const auto numbering = numbering_of(rows[index]);
  if (!numbering || index + 1 == rows.size()) return false;
  const auto [first, count] = *numbering;
  if (first == 0 && heads_index(rows, index)) return true;
  return first <= 1 && count >= 2 &&
         (sample.texts_above_numbers(index) > 0 || (has_own_label(sample, index) && count >= 3));
}

/// Whether the row has a datum in a column where the last row has one.
bool has_data(const Sample& sample, std::size_t row) {
  for (std::size_t column = 0; column < sample.rows()[row].cells.size(); ++column) {
    if (sample.is_datum(row, column) && sample.is_datum(sample.rows().size() - 1, column))
      return true;
  }
  return false;
}

bool may_be_header(const Sample& sample, std::size_t index, const std::set<std::string>& named) {
  const std::vector<DataRow>& rows = sample.rows();
  const DataRow& row = rows[index];
  const auto [by_user, usual] = names_in(sample, index, named);
  if (by_user > 0 || heads_other_words(rows, index)) return true;
  const bool has_numerals = std::ranges::any_of(row.cells, is_numeral);
  const bool heads_numbers =
      row.extent() > 1 && !has_numerals && sample.texts_above_numbers(index) > 0;
  // "#" is a heading too, of the rows' numbers.
  if (is_comment(row))
    return row.cells.front() == "#" &&
           (heads_numbers || (row.extent() > 1 && !has_numerals && !sample.is_datum(index, 1))) &&
           index + 1 < rows.size() && row.cells.size() == rows[index + 1].cells.size();
  if (row.extent() == 0 || holds_datum(rows, index)) return false;
  if (has_numerals) return numbers_its_columns(sample, index);
  if (usual > 0 && !sample.is_all_data(index)) return true;
  if (heads_index(rows, index) && rows[index + 1].cells.front() == "0") return true;
  bool is_data = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    // A heading such as "y" or "success" is also a word for an outcome.
    const bool heads =
        heads_numbers &&
        (sample.has_numbers_below(index, column) || !sample.is_datum(index, column) ||
         row.cells[column].find_first_of("0123456789") == std::string::npos);
    is_data = is_data || (!heads && is_like_datum(sample, index, column));
  }
  return !is_data;
}

/// For a first row that has numbers: whether they could be the names of columns.
bool may_head_numbers(const Sample& sample, std::size_t index) {
  const std::vector<DataRow>& rows = sample.rows();
  const DataRow& row = rows[index];
  if (row.extent() > 1 && sample.texts_above_numbers(index) > 0) return true;
  const auto numbering = numbering_of(row);
  if (numbering && numbering->first <= 1 && index + 1 < rows.size() &&
      (numbering->second >= 4 || (numbering->second >= 2 && has_own_label(sample, index))))
    return true;
  // pandas numbers from 0 the columns that have no names.
  if (!numbering || numbering->first != 0 || numbering->second != row.extent() ||
      rows.size() < index + 3)
    return false;
  const auto has_decimals = [](const DataRow& below) {
    return below.cells.front().find_first_of(".,") != std::string::npos;
  };
  const bool is_index =
      rows[index + 1].cells.front() == "1" && rows[index + 2].cells.front() == "2";
  return std::all_of(rows.begin() + index + 1, rows.end(), has_decimals) ||
         (numbering->second >= 3 && !is_index);
}

std::string describe_row(const DataRow& row) {
  const auto cells = std::span(row.cells).first(row.extent());
  return fmt::format("row {}, {},", row.line, quote(fmt::to_string(fmt::join(cells, ", "))));
}

}  // namespace

std::set<std::string> named_headings(const DataOptions& options) {
  std::set<std::string> names;
  const auto add = [&](const std::string& name) {
    if (!name.empty() && !is_numeral(name) && fold(name) != "none" && fold(name) != "plan")
      names.insert(fold(name));
  };
  for (const auto* given :
       {&options.value, &options.stage, &options.size, &options.sum, &options.mean, &options.sd,
        &options.failures, &options.counts, &options.event, &options.pool, &options.arm}) {
    if (!*given) continue;
    const std::vector<std::string> items = list_items(**given);
    if (!std::ranges::all_of(items, is_numeral)) add(**given);
    std::ranges::for_each(items, add);
  }
  for (const std::string& condition : options.where)
    add(condition.substr(0, condition.find_first_of("!=")));
  return names;
}

std::pair<int, int> names_in(const Sample& sample, std::size_t row,
                             const std::set<std::string>& named) {
  constexpr std::array usual{"value", "stage", "size", "n", "sum"};
  const std::vector<std::string>& cells = sample.rows()[row].cells;
  std::pair<int, int> counts;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string name = fold(cells[column]);
    counts.first += named.contains(name) ? 1 : 0;
    // Among words, N means no.
    const bool is_no = name == "n" && !sample.has_numbers_below(row, column) &&
                       (row > 0 || sample.has_words_below(row, column));
    counts.second += !is_no && std::ranges::find(usual, name) != usual.end() ? 1 : 0;
  }
  return counts;
}

/// The first row with the most names that we look for; failing that, the first with data under it.
std::optional<std::size_t> find_header(const Sample& sample, const std::set<std::string>& named) {
  const std::vector<DataRow>& rows = sample.rows();
  std::optional<std::size_t> best;
  std::tuple<int, bool, int, bool, bool, bool> best_merit;
  // An empty line parts titles from the table.
  std::size_t table = 0;
  while (table + 1 < rows.size() && !has_data(sample, table)) ++table;
  while (table > 0 && rows[table - 1].line + 1 == rows[table].line) --table;
  bool has_met_data = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto [by_user, usual] = names_in(sample, i, named);
    if (by_user == 0 && (has_met_data || !may_be_header(sample, i, named))) {
      has_met_data = has_met_data || sample.is_all_data(i);
      continue;
    }
    std::size_t next = i + 1;
    while (next < rows.size() && rows[next].extent() == 0) ++next;
    const bool last = next == rows.size();
    const bool as_wide = last || rows[i].cells.size() == rows[next].cells.size() ||
                         (by_user > 0 && rows[i].extent() > 1);
    // Above words, a heading is told from the first of them only by its own word.
    const bool heads_words = !last && rows[next].line == rows[i].line + 1 &&
                             sample.has_words_below(i, rows[i].extent() - 1) &&
                             std::ranges::any_of(rows[i].cells, is_usual_heading);
    const std::tuple merit{by_user,
                           as_wide,
                           usual,
                           by_user > 0 || i >= table,
                           by_user > 0 || heads_words,
                           by_user > 0 || last || !may_be_header(sample, next, named)};
    const bool outranks_name = std::get<2>(best_merit) > 0 && usual == 0 &&
                               by_user <= std::get<0>(best_merit) && rows[i].extent() <= 1;
    if (!best || ((heads_words ? merit >= best_merit : merit > best_merit) && !outranks_name)) {
      best = i;
      best_merit = merit;
    }
  }
  return best;
}

std::optional<std::string> doubt_about_header(const Sample& sample,
                                              std::optional<std::size_t> header,
                                              const DataOptions& options) {
  const std::vector<DataRow>& rows = sample.rows();
  const auto heading_or_data = [&](std::size_t row) {
    return fmt::format("{} may be a heading or data; for a heading give {}, and for data {}",
                       describe_row(rows[row]),
                       spell_option("header", std::to_string(rows[row].line)),
                       spell_option("header", "none"));
  };
  const std::size_t first = std::ranges::find_if_not(rows, is_comment) - rows.begin();
  if (first == rows.size()) return std::nullopt;
  if (!header)
    return may_head_numbers(sample, first) ? std::optional(heading_or_data(first)) : std::nullopt;

  const bool has_name = names_in(sample, *header, named_headings(options)) != std::pair(0, 0);
  const bool is_clear = has_name || sample.texts_above_numbers(*header) > 0 ||
                        std::ranges::any_of(rows[*header].cells, is_usual_heading);
  for (std::size_t title = first; title < *header; ++title) {
    const DataRow& row = rows[title];
    if (is_comment(row)) continue;
    const bool is_apart = rows[*header].line - row.line > static_cast<Count>(*header - title);
    const bool is_labelled = row.cells.front().ends_with(':') || row.cells.front().ends_with('=');
    const bool is_like_data = sample.is_like_rows_below(title, *header) &&
                              (sample.is_all_data(title) || (!is_apart && !is_labelled));
    const bool is_like_header = !is_clear && !is_apart && row.extent() == rows[*header].extent();
    if (!is_like_data && !is_like_header) continue;
    return fmt::format(
        "{} may be a title or data; for a title give {}, and for data {}{}", describe_row(row),
        spell_option("header", std::to_string(rows[*header].line)),
        spell_option("header", title > first ? std::to_string(rows[title - 1].line) : "none"),
        is_like_data ? ""
                     : fmt::format(". If it is the heading, give {}. Words in the data need {}",
                                   spell_option("header", std::to_string(row.line)),
                                   spell_option("as_one")));
  }
  if (!has_name && sample.starts_with_stray_outcome(*header) && rows[*header].extent() == 1 &&
      !heads_other_words(rows, *header) &&
      (sample.has_form_below(*header, 0) || outcome_word(rows[*header + 1].cells.front())))
    return heading_or_data(*header);
  // A word that nobody has named is an outcome only if the user names those for one side alone.
  const bool takes_any_word = options.as_one.has_value() != options.as_zero.has_value();
  if (takes_any_word && !is_clear && *header == first &&
      (*header + 1 == rows.size() || sample.has_words_like_those_below(*header)))
    return heading_or_data(*header);
  return std::nullopt;
}

}  // namespace multistage::workflow
