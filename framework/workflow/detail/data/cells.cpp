#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/workbook/workbook.hpp>

namespace multistage::workflow {
namespace {

using namespace std::string_view_literals;

/// One reading of a cell is taken over the other if it is e^10, or 22,000, times as likely.
constexpr double decisive_log_odds = 10;

char other(char mark) { return mark == '.' ? ',' : '.'; }
const char* name_of(char mark) { return mark == '.' ? "point" : "comma"; }

/// The length of the separator of thousands at the start of `text`; 0 if there is none.
std::size_t separator_length(std::string_view text, char mark) {
  if (text.starts_with(other(mark))) return 1;
  for (const auto separator : {" "sv, "'"sv, "\u00a0"sv, "\u2009"sv, "\u202f"sv, "\u2019"sv}) {
    if (text.starts_with(separator)) return separator.size();
  }
  return 0;
}

/// The cell's value if its decimal mark is `mark`. Thousands must come in threes.
std::optional<double> with_mark(std::string_view cell, char mark) {
  if (cell.find(',') == std::string_view::npos &&
      (mark == '.' || cell.find('.') == std::string_view::npos)) {
    if (const auto value = parse_number(cell)) return value;
  }
  const auto digits = [&] { return std::min(cell.find_first_not_of("0123456789"), cell.size()); };
  std::string plain;
  const auto take = [&](std::size_t length) {
    plain += cell.substr(0, length);
    cell.remove_prefix(length);
  };
  take(cell.starts_with("\u2212") ? 3 : cell.starts_with('-') || cell.starts_with('+') ? 1 : 0);
  const bool may_group = digits() >= 1 && digits() <= 3 && !cell.starts_with('0');
  take(digits());
  while (may_group && separator_length(cell, mark) > 0 && trim(cell) != "%") {
    cell.remove_prefix(separator_length(cell, mark));
    if (digits() != 3) return std::nullopt;
    take(3);
  }
  if (cell.find(other(mark)) != std::string_view::npos) return std::nullopt;
  plain += cell;
  std::replace(plain.begin(), plain.end(), ',', '.');
  return parse_number(plain);
}

/// The quick way for most cells. Fifteen digits, and the power of ten, are exact in a double, so
/// one division rounds correctly .
std::optional<double> short_decimal(std::string_view cell, std::optional<char> mark) {
  const bool is_negative = cell.starts_with('-');
  if (is_negative) cell.remove_prefix(1);
  if (cell.empty() || cell.size() > 15 || cell.back() == mark) return std::nullopt;
  std::int64_t digits = 0;
  std::int64_t divisor = 0;
  for (const char c : cell) {
    if (c >= '0' && c <= '9') {
      digits = 10 * digits + (c - '0');
      divisor *= 10;
    } else if (c == mark && divisor == 0) {
      divisor = 1;
    } else {
      return std::nullopt;
    }
  }
  return static_cast<double>(is_negative ? -digits : digits) / std::max<std::int64_t>(divisor, 1);
}

std::string remedy_for_text(std::string_view cell) {
  if (cell.ends_with('+') || cell.starts_with('>'))
    return "if it is a censored lifetime, give the time alone, and a column for " +
           spell_option("event");
  const bool is_date = cell.find_first_not_of("0123456789-/.: ") == std::string_view::npos &&
                       std::ranges::count_if(cell, [](char c) { return c < '0' || c == ':'; }) >= 2;
  return is_date ? "give a date or a time as a plain number, in the unit of the hypotheses"
                 : "correct it, or leave the row out with " + spell_option("skip");
}

}  // namespace

std::optional<OutcomeWord> outcome_word(std::string_view cell) {
  using Pair = std::pair<std::string_view, std::string_view>;
  static constexpr std::array pairs{
      Pair{"yes", "no"}, Pair{"true", "false"}, Pair{"pass", "fail"},      Pair{"passed", "failed"},
      Pair{"y", "n"},    Pair{"t", "f"},        Pair{"success", "failure"}};
  if (cell.empty() || cell.front() < 'A') return std::nullopt;
  const std::string folded = fold(cell);
  for (const auto& [affirmative, negative] : pairs) {
    if (folded == affirmative) return OutcomeWord{affirmative, negative, true};
    if (folded == negative) return OutcomeWord{negative, affirmative, false};
  }
  return std::nullopt;
}

bool is_numeral(std::string_view cell) { return with_mark(cell, '.') || with_mark(cell, ','); }

std::optional<double> number_with_either_mark(std::string_view cell) {
  const auto value = with_mark(cell, '.');
  return value ? value : with_mark(cell, ',');
}

bool is_outcome_like(std::string_view cell) {
  static constexpr std::array words{
      "ok"sv,         "nok"sv,           "ng"sv,       "good"sv,     "bad"sv,      "defective"sv,
      "conforming"sv, "nonconforming"sv, "accepted"sv, "rejected"sv, "positive"sv, "negative"sv,
      "responder"sv,  "non_responder"sv};
  return outcome_word(cell) || std::ranges::find(words, fold(cell)) != words.end();
}

bool is_usual_heading(std::string_view cell) {
  static constexpr std::array words{"result"sv,   "results"sv,    "outcome"sv,   "status"sv,
                                    "value"sv,    "verdict"sv,    "judgement"sv, "judgment"sv,
                                    "decision"sv, "inspection"sv, "id"sv,        "name"sv,
                                    "patient"sv,  "subject"sv,    "part"sv};
  return std::ranges::find(words, fold(cell)) != words.end();
}

std::string missing_remedy(std::string_view cell) {
  if (cell == uncalculated_formula)
    return "is a formula with no stored value; open the workbook in a spreadsheet, and save it";
  return fmt::format("marks a missing value; fill it in, or give {} to leave out such rows",
                     spell_option("missing", cell.empty() ? "\"\"" : printable(cell)));
}

bool marks_missing(std::string_view cell) {
  static constexpr std::array marks{
      "na"sv,  "n/a"sv,  "#n/a"sv, "nan"sv,  "null"sv,    "none"sv,    "_"sv,       "."sv,  "?"sv,
      "inf"sv, "_inf"sv, "<na>"sv, "n.a."sv, "missing"sv, "unknown"sv, "pending"sv, "tbd"sv};
  const bool spreadsheet_error =
      cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?') || cell.ends_with("##"));
  return spreadsheet_error || std::find(marks.begin(), marks.end(), fold(cell)) != marks.end();
}

bool marks_summary(std::string_view cell) {
  static constexpr std::array marks{
      "total"sv,   "totals"sv,  "subtotal"sv, "grand_total"sv, "sum"sv, "mean"sv, "average"sv,
      "overall"sv, "ytd"sv,     "gesamt"sv,   "summe"sv,       "avg"sv, "xbar"sv, "median"sv,
      "stdev"sv,   "std_dev"sv, "minimum"sv,  "maximum"sv,     "min"sv, "usl"sv,  "lsl"sv,
      "ucl"sv,     "lcl"sv,     "nominal"sv,  "tolerance"sv};
  if (cell.empty() || cell.front() < 'A' || cell.size() > 12) return false;
  if (cell.ends_with(':')) cell.remove_suffix(1);
  return std::find(marks.begin(), marks.end(), fold(cell)) != marks.end();
}

void NumberReader::learn(std::string_view cell) {
  if (mark_ || cell.find_first_of(".,") == std::string_view::npos) return;
  const bool point = with_mark(cell, '.').has_value();
  if (point != with_mark(cell, ',').has_value()) mark_ = point ? '.' : ',';
}

double NumberReader::read(std::string_view cell, const Likelihood& likelihood) {
  if (const auto value = short_decimal(cell, mark_)) return *value;
  learn(cell);
  const char mark = mark_.value_or(delimiter_ == ';' ? ',' : '.');
  const auto value = with_mark(cell, mark);
  if (!value && with_mark(cell, other(mark))) {
    throw InputError(
        fmt::format("has a decimal {}, but the file's other numbers have a {}; use one throughout",
                    name_of(other(mark)), name_of(mark)));
  }
  if (!value)
    throw InputError(marks_missing(cell) ? missing_remedy(cell)
                                         : "is not a finite number; " + remedy_for_text(cell));
  if (mark_ || cell.find(other(mark)) == std::string_view::npos) return *value;

  const double rival = with_mark(cell, other(mark)).value_or(*value);
  const double log_odds = likelihood(*value) - likelihood(rival);
  if (!(std::abs(log_odds) >= decisive_log_odds)) {
    throw InputError(fmt::format("could be {} or {}; say which with {} or {}", *value, rival,
                                 spell_option("decimal", "point"),
                                 spell_option("decimal", "comma")));
  }
  mark_ = log_odds > 0 ? mark : other(mark);
  const double chosen = log_odds > 0 ? *value : rival;
  note_ = fmt::format(
      "{} was read as {}, with a decimal {}, since the other reading does not fit the model",
      quote(cell), chosen, name_of(*mark_));
  return chosen;
}

}  // namespace multistage::workflow
