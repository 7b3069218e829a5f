#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/detail/spelling.hpp>
#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/words.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t max_outcome_words = 100;

/// As "PR*" and "PR (confirmed)" are of "PR", and "Rej." of "Reject".
bool is_variant_of(std::string_view cell, std::string_view word) {
  if (word.empty() || is_numeral(cell)) return false;
  if (cell.size() > 2 && cell.ends_with('.'))
    return word.starts_with(cell.substr(0, cell.size() - 1));
  return cell.size() > word.size() && cell.starts_with(word) &&
         std::string_view("*?_(.,/").find(cell[word.size()]) != std::string_view::npos;
}

bool may_mean_unknown(const std::string& word) {
  static constexpr std::array marks{"ne", "nd", "nk", "unk", "withdrawn", "lost", "ltfu"};
  const std::string folded = fold(word);
  return folded.starts_with("not_") || std::ranges::find(marks, folded) != marks.end();
}

}  // namespace

WordList::WordList(const std::optional<std::string>& list)
    : WordList(list ? list_items(*list) : std::vector<std::string>()) {}

WordList::WordList(std::vector<std::string> words) : words_(std::move(words)) {
  for (const std::string& word : words_) {
    folded_.insert(fold(word));
    if (const auto number = parse_number(word)) numbers_.insert(*number);
  }
}

bool WordList::contains(std::string_view cell) const {
  if (words_.empty()) return false;
  if (!numbers_.empty()) {
    if (const auto number = number_with_either_mark(cell)) return numbers_.contains(*number);
  }
  return folded_.contains(fold(cell));
}

OutcomeReader::OutcomeReader(const DataOptions& options, bool for_lifetimes)
    : ones_(options.as_one), zeros_(options.as_zero), for_lifetimes_(for_lifetimes) {}

void OutcomeReader::learn(std::string_view cell) {
  if (!cell.empty() && !is_numeral(cell)) ++sampled_[std::string(cell)];
}

std::optional<bool> OutcomeReader::usual_meaning(std::string_view cell) const {
  if (!for_lifetimes_) {
    const auto word = outcome_word(cell);
    return word ? std::optional(word->affirms) : std::nullopt;
  }
  // F is left out: it is false to R, and a failure to an engineer.
  static constexpr std::array failures{"yes", "y", "true", "fail", "failed", "failure"};
  static constexpr std::array survivals{"no", "n", "false", "censored", "suspended", "suspension"};
  const std::string word = fold(cell);
  if (std::ranges::find(failures, word) != failures.end()) return true;
  if (std::ranges::find(survivals, word) != survivals.end()) return false;
  return std::nullopt;
}

void OutcomeReader::check_unnamed(const std::string& cell, const WordList& named) const {
  const std::string other = spell_option(&named == &ones_ ? "as_zero" : "as_one");
  if (marks_missing(cell))
    throw InputError(missing_remedy(cell) + "; if it is an outcome, give it to " + other);
  const auto sampled = sampled_.find(cell);
  const bool is_prose = cell.find(':') != std::string::npos || std::ranges::count(cell, ' ') > 2;
  if ((is_prose || is_usual_heading(cell)) && (sampled == sampled_.end() || sampled->second < 2))
    throw InputError(fmt::format(
        "looks like a heading or a remark; give {} or {}, or if it is an outcome give it to {}",
        spell_option("header"), spell_option("skip"), other));
  for (const std::string& word : named.words()) {
    const auto pair = outcome_word(word);
    if (pair && fold(cell) == pair->opposite) return;
    const auto is_opposite = [&](const auto& entry) { return fold(entry.first) == pair->opposite; };
    const bool breaks_pair = pair && named.words().size() == 1 &&
                             (outcome_word(cell) || std::ranges::any_of(sampled_, is_opposite));
    // Shorter words, such as CR and PR, differ in one letter by design.
    constexpr std::size_t shortest_mistyped = 4;
    const bool is_mistyped = word.size() >= shortest_mistyped && cell.size() <= word.size() + 1 &&
                             !is_numeral(cell) &&
                             word.find_first_of("0123456789") == std::string::npos &&
                             edit_distance(fold(cell), fold(word)) <= 1;
    if (breaks_pair || is_mistyped || is_variant_of(fold(cell), fold(word))) {
      throw InputError(fmt::format(
          "is neither {} nor clearly its opposite; correct it, or name every word with {} and {}",
          quote(word), spell_option("as_one"), spell_option("as_zero")));
    }
  }
}

std::optional<bool> OutcomeReader::meaning(const std::string& cell) const {
  if (ones_.contains(cell)) return true;
  if (zeros_.contains(cell)) return false;
  if (ones_.empty() && zeros_.empty()) {
    const auto usual = usual_meaning(cell);
    if (usual || is_numeral(cell)) return usual;
    throw InputError(marks_missing(cell) ? missing_remedy(cell)
                                         : "is not a word that is known for 1 or 0; " + remedy());
  }
  if (is_numeral(cell) && !ones_.has_numbers() && !zeros_.has_numbers()) return std::nullopt;
  if (!ones_.empty() && !zeros_.empty()) {
    throw InputError(fmt::format("is in neither {} nor {}; add it to one of them, or to {}",
                                 spell_option("as_one"), spell_option("as_zero"),
                                 spell_option("missing")));
  }
  check_unnamed(cell, ones_.empty() ? zeros_ : ones_);
  return ones_.empty();
}

std::optional<bool> OutcomeReader::read(const std::string& cell) {
  if (ones_.empty() && zeros_.empty() && cell.front() <= '9' && cell.front() >= '0')
    return std::nullopt;
  if (const auto known = met_.find(cell); known != met_.end()) return known->second;
  const auto is_one = meaning(cell);
  if (!is_one) return std::nullopt;
  if (met_.size() == max_outcome_words)
    throw InputError(
        fmt::format("is one of over {} different words; check that this is the column of outcomes",
                    max_outcome_words));
  // Codes such as 1, 2 and 9 are too alike to tell an outcome from a missing one.
  const auto is_other_code = [&](const auto& entry) {
    return entry.second == *is_one && is_numeral(entry.first) &&
           number_with_either_mark(entry.first) != number_with_either_mark(cell);
  };
  if (is_numeral(cell) && (*is_one ? ones_ : zeros_).empty() &&
      std::ranges::any_of(met_, is_other_code)) {
    throw InputError(
        fmt::format("is a third code; name those for 1 with {} and those for 0 with {}, and give "
                    "any other to {}",
                    spell_option("as_one"), spell_option("as_zero"), spell_option("missing")));
  }
  return met_[cell] = *is_one;
}

std::string OutcomeReader::remedy() const {
  std::vector<std::string> words;
  words.reserve(sampled_.size());
  for (const auto& entry : sampled_) words.push_back(entry.first);
  return fmt::format("say with {} which of the column's words {}{}", spell_option("as_one"),
                     for_lifetimes_ ? "mean a failure" : "count as 1",
                     words.empty() ? "" : ": " + either(words));
}

std::vector<std::string> OutcomeReader::counted_as(bool one) const {
  std::vector<std::string> words;
  std::set<std::string> seen;
  for (const auto& [word, is_one] : met_) {
    if (is_one == one && seen.insert(fold(word)).second)
      words.push_back(outcome_word(word) ? fold(word) : word);
  }
  return words;
}

std::optional<std::string> OutcomeReader::absent_word() const {
  for (const bool one : {true, false}) {
    const WordList& named = one ? ones_ : zeros_;
    if (!named.empty() && !met_.empty() && counted_as(one).empty()) return named.words().front();
  }
  return std::nullopt;
}

void OutcomeReader::report(std::vector<std::string>& notes,
                           std::vector<std::string>& warnings) const {
  const bool is_named = !ones_.empty() || !zeros_.empty();
  if (met_.empty()) {
    if (is_named)
      warnings.push_back(spell_option(ones_.empty() ? "as_zero" : "as_one") +
                         " changed nothing, since the data are numbers and not words");
    return;
  }
  std::array words{counted_as(false), counted_as(true)};
  for (const int side : {0, 1}) {
    const auto pair = words[side].empty() && !is_named && !for_lifetimes_
                          ? outcome_word(words[1 - side].front())
                          : std::nullopt;
    if (pair) words[side].emplace_back(pair->opposite);
  }
  const auto listed = [](const std::vector<std::string>& list) {
    return list.empty() ? "nothing" : either(list);
  };
  const std::string counting =
      fmt::format("{} counted as 1 and {} as 0", listed(words[1]), listed(words[0]));
  const bool is_open = ones_.empty() != zeros_.empty();
  if (!is_named && !for_lifetimes_) {
    warnings.push_back(fmt::format("{}; for the reverse, give {}", counting,
                                   spell_option("as_one", words[0].front())));
  } else if (const auto absent = absent_word(); absent && is_open && !outcome_word(*absent)) {
    warnings.push_back(
        fmt::format("{}, since no row has {}; check its spelling", counting, quote(*absent)));
  } else if (const auto& unnamed = words[ones_.empty() ? 1 : 0];
             is_open && unnamed.size() > 1 &&
             ((ones_.empty() ? zeros_ : ones_).words().size() == 1 ||
              std::ranges::any_of(unnamed, may_mean_unknown))) {
    warnings.push_back(fmt::format(
        "{}; check that the words which you did not name all mean the same, or give {} and {}",
        counting, spell_option(ones_.empty() ? "as_one" : "as_zero"), spell_option("missing")));
  } else {
    notes.push_back(counting);
  }
}

}  // namespace multistage::workflow
