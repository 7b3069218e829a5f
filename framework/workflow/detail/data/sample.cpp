#include <algorithm>

#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/sample.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// So many columns show the layout of any file.
constexpr std::size_t max_examined_columns = 256;

}  // namespace

std::string form_of(std::string_view text) {
  std::string form;
  for (const char c : text) {
    const bool is_small = (c >= 'a' && c <= 'z') || (c & 0x80) != 0;
    const char kind = c >= '0' && c <= '9' ? '9' : c >= 'A' && c <= 'Z' ? 'A' : is_small ? 'a' : c;
    if (!form.ends_with(kind)) form += kind;
  }
  return form;
}

bool is_comment(const DataRow& row) {
  const std::string& first = row.cells.front();
  if (row.starts_quoted || !first.starts_with('#')) return false;
  return first.starts_with("# ") || first.starts_with("##")
             ? first.find_first_not_of('#') != std::string::npos
             : first == "#";
}

Sample::Sample(std::vector<DataRow> rows, const DataOptions& options) : rows_(std::move(rows)) {
  std::size_t width = 0;
  for (const DataRow& row : rows_)
    width = std::max(width,
                     cells_.emplace_back(std::min(row.cells.size(), max_examined_columns)).size());
  const std::vector users_words{WordList(options.as_one), WordList(options.as_zero),
                                WordList(options.missing)};
  for (std::size_t column = 0; column < width; ++column) examine_column(column, users_words);
}

void Sample::examine_column(std::size_t column, const std::vector<WordList>& users_words) {
  std::map<std::string, int> occurrences;
  int numbers = 0;
  int words = 0;
  for (std::size_t row = rows_.size(); row-- > 0;) {
    if (column >= cells_[row].size()) continue;
    const std::string& text = rows_[row].cells[column];
    Cell& own = cells_[row][column];
    own = {.is_number = is_numeral(text),
           .is_missing = text.empty() || (marks_missing(text) && !users_words[0].contains(text) &&
                                          !users_words[1].contains(text)),
           .numbers_below = numbers,
           .words_below = words};
    if (own.is_missing || is_comment(rows_[row])) continue;
    ++(own.is_number ? numbers : words);
    if (own.is_number) continue;
    own.form = form_of(text);
    ++occurrences[fold(text)];
  }
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (column >= cells_[row].size()) continue;
    const std::string& text = rows_[row].cells[column];
    Cell& own = cells_[row][column];
    const auto is_listed = [&](const WordList& list) {
      return !text.empty() && list.contains(text);
    };
    const bool recurs = words > numbers && own.form.find_first_of("Aa9") != std::string::npos &&
                        occurrences[fold(text)] > 1 && !is_usual_heading(text);
    const bool is_code = own.form.find('9') != std::string::npos && has_form_below(row, column);
    const bool is_named = std::ranges::any_of(users_words, is_listed);
    const auto pair = outcome_word(text);
    own.is_stray_outcome = pair && !is_named && own.words_below > std::max(2, own.numbers_below) &&
                           occurrences[fold(text)] <= 1 &&
                           occurrences[std::string(pair->opposite)] == 0;
    own.is_datum = own.is_number || (is_outcome_like(text) && !own.is_stray_outcome) || recurs ||
                   is_code || is_named;
  }
}

const Sample::Cell* Sample::cell(std::size_t row, std::size_t column) const {
  return column < cells_[row].size() ? &cells_[row][column] : nullptr;
}

bool Sample::has_form_below(std::size_t row, std::size_t column) const {
  const Cell& own = cells_[row][column];
  int alike = 0;
  for (std::size_t below = row + 1; below < rows_.size(); ++below) {
    const Cell* other = cell(below, column);
    alike += other != nullptr && other->form == own.form ? 1 : 0;
  }
  return 2 * alike > own.numbers_below + own.words_below;
}

bool Sample::has_numbers_below(std::size_t row, std::size_t column) const {
  const Cell* own = cell(row, column);
  return own != nullptr && own->numbers_below > own->words_below;
}

bool Sample::has_words_below(std::size_t row, std::size_t column) const {
  const Cell* own = cell(row, column);
  return own != nullptr && own->words_below > own->numbers_below;
}

bool Sample::is_datum(std::size_t row, std::size_t column) const {
  const Cell* own = cell(row, column);
  return own != nullptr && own->is_datum;
}

bool Sample::is_all_data(std::size_t row) const {
  for (std::size_t column = 0; column < cells_[row].size(); ++column) {
    if (!rows_[row].cells[column].empty() && !is_datum(row, column)) return false;
  }
  return rows_[row].extent() > 0;
}

std::size_t Sample::texts_above_numbers(std::size_t row) const {
  std::size_t count = 0;
  for (std::size_t column = 0; column < cells_[row].size(); ++column) {
    const Cell& own = cells_[row][column];
    const std::string word = fold(rows_[row].cells[column]);
    const bool is_answer = word == "yes" || word == "true" || word == "false";
    const bool is_mistyped =
        own.form.starts_with('9') || own.form.starts_with("<9") || own.form.starts_with(">9");
    count += !own.is_number && !own.is_missing && !is_answer && !is_mistyped &&
                     has_numbers_below(row, column)
                 ? 1
                 : 0;
  }
  return count;
}

bool Sample::is_like_rows_below(std::size_t row, std::size_t header) const {
  if (rows_[row].extent() > rows_[header].cells.size() ||
      rows_[row].cells.size() < rows_[header].extent())
    return false;
  bool has_datum = false;
  for (std::size_t column = 0; column < cells_[row].size(); ++column) {
    const Cell& own = cells_[row][column];
    if (own.is_missing) continue;
    if (has_numbers_below(header, column) && !own.is_number) return false;
    has_datum = has_datum || (own.is_number ? has_numbers_below(header, column) : own.is_datum);
  }
  return has_datum;
}

bool Sample::has_words_like_those_below(std::size_t row) const {
  for (std::size_t column = 0; column < cells_[row].size(); ++column) {
    const Cell& own = cells_[row][column];
    if (own.is_missing) continue;
    if (is_usual_heading(rows_[row].cells[column]) || !has_form_below(row, column)) return false;
    // A column of just two words has all its outcomes already.
    std::map<std::string, int> words;
    for (std::size_t below = row + 1; below < rows_.size(); ++below) {
      if (const Cell* other = cell(below, column); other != nullptr && !other->is_missing)
        ++words[fold(rows_[below].cells[column])];
    }
    if (words.size() == 2 && words.begin()->second + words.rbegin()->second > 2) return false;
  }
  return true;
}

}  // namespace multistage::workflow
