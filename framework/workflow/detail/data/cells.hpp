#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace multistage::workflow {

/// One of a pair of words for the outcome of a trial.
struct OutcomeWord {
  std::string_view word;
  std::string_view opposite;
  bool affirms = false;  ///< Yes, true, pass: it counts as 1 unless the user says otherwise.
};

std::optional<OutcomeWord> outcome_word(std::string_view cell);

/// Whether this is a number, with either decimal mark.
bool is_numeral(std::string_view cell);

/// With a decimal point if it can be read so, and otherwise with a comma.
std::optional<double> number_with_either_mark(std::string_view cell);

/// Whether this is often an outcome, and seldom a heading: a word of `outcome_word`, or one such as
/// OK or Responder, of which only the user can say whether it is 1.
bool is_outcome_like(std::string_view cell);

/// Whether this is often the heading of outcomes or of their subjects, and seldom an outcome.
bool is_usual_heading(std::string_view cell);

/// For a cell that is empty or `marks_missing`, in words that follow its text.
std::string missing_remedy(std::string_view cell);

/// Whether this is how a program or a person writes that a value is missing: NA, #REF!, "-".
bool marks_missing(std::string_view cell);

/// Whether this labels a row that sums up others: "Total", "mean:".
bool marks_summary(std::string_view cell);

/// Reads the numbers of a file, whose decimal mark may be a point or a comma.
///
/// Most cells show which: 0,25 and 1.234,5 have a decimal comma. One such as 74,030 does not. It
/// follows the file's other cells, else the custom for its delimiter, else the one reading that
/// is at all likely.
class NumberReader {
 public:
  /// The log of how likely a number is in this cell.
  using Likelihood = std::function<double(double)>;

  NumberReader(std::optional<char> decimal_mark, char delimiter)
      : mark_(decimal_mark), delimiter_(delimiter) {}

  /// Takes the decimal mark from this cell, if it shows one and none is known yet.
  void learn(std::string_view cell);

  /// Throws InputError, in words that follow the cell's text, unless it is one clear number.
  double read(std::string_view cell, const Likelihood& likelihood);

  /// What the user should be told, if the mark was chosen by likelihood.
  const std::string& note() const { return note_; }

 private:
  std::optional<char> mark_;
  char delimiter_;
  std::string note_;
};

}  // namespace multistage::workflow
