#pragma once

#include <map>

#include <multistage/workflow/detail/data/rows.hpp>
#include <multistage/workflow/detail/data/words.hpp>

namespace multistage::workflow {

/// The first rows of a file under one delimiter, and what their columns hold. A cell is judged by
/// the company that it keeps: a word that recurs in a column of words is data, and a word above
/// numbers is a heading.
class Sample {
 public:
  Sample(std::vector<DataRow> rows, const DataOptions& options);

  const std::vector<DataRow>& rows() const { return rows_; }

  /// Whether the column is mostly numbers, or mostly words, in the rows under this one.
  bool has_numbers_below(std::size_t row, std::size_t column) const;
  bool has_words_below(std::size_t row, std::size_t column) const;
  /// A number; a word for an outcome, be it a usual one or the user's; a word that recurs; or a
  /// code such as S12 or 2024-03-01 that has the form of those under it.
  bool is_datum(std::size_t row, std::size_t column) const;
  bool is_all_data(std::size_t row) const;
  /// The number of cells that are no data, and have numbers under them.
  std::size_t texts_above_numbers(std::size_t row) const;
  /// Whether it would pass for one of the rows under `header`.
  bool is_like_rows_below(std::size_t row, std::size_t header) const;
  /// Whether most cells under it have their digits, capitals and other letters in the same order.
  bool has_form_below(std::size_t row, std::size_t column) const;
  /// Whether its first cell is a word such as "y" or "success", which the user has not named, above
  /// other words only. Such a word is not taken for a datum.
  bool starts_with_stray_outcome(std::size_t row) const { return cells_[row][0].is_stray_outcome; }
  /// Whether each of its words has the letter case of those under it, and could be one more of
  /// them.
  bool has_words_like_those_below(std::size_t row) const;

 private:
  struct Cell {
    bool is_number = false;
    bool is_missing = false;
    std::string form;
    bool is_datum = false;
    bool is_stray_outcome = false;
    int numbers_below = 0;
    int words_below = 0;
  };

  /// Null past the end of the row, or of the columns that are examined.
  const Cell* cell(std::size_t row, std::size_t column) const;

  void examine_column(std::size_t column, const std::vector<WordList>& users_words);

  std::vector<DataRow> rows_;
  std::vector<std::vector<Cell>> cells_;
};

/// The text with each run of digits as 9, of capitals as A and of other letters as a.
std::string form_of(std::string_view text);

/// A line such as "# calibrated on Monday", which is not in quotes.
bool is_comment(const DataRow& row);

}  // namespace multistage::workflow
