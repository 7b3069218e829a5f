#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

/// A list of the user's words or numbers. A cell matches in any letter case, and 999.0 matches 999.
class WordList {
 public:
  explicit WordList(const std::optional<std::string>& list);
  explicit WordList(std::vector<std::string> words);

  bool empty() const { return words_.empty(); }
  const std::vector<std::string>& words() const { return words_; }
  bool has_numbers() const { return !numbers_.empty(); }
  bool contains(std::string_view cell) const;

 private:
  std::vector<std::string> words_;
  std::set<std::string> folded_;
  std::set<double> numbers_;
};

/// Reads the words and codes that stand for 1 and 0.
///
/// With no word from the user, only the usual pairs are known. If the user names only those for 1,
/// or only those for 0, every other word is the opposite, and is reported so.
class OutcomeReader {
 public:
  /// For lifetimes, 1 is a failure and 0 a censored time.
  OutcomeReader(const DataOptions& options, bool for_lifetimes);

  /// Tells it of a cell of the first rows.
  void learn(std::string_view cell);
  /// Nothing if the cell is to be read as a number. Throws InputError, in words that follow the
  /// cell's text, if it is a word that may be neither.
  std::optional<bool> read(const std::string& cell);
  /// Whether the user has said that it is a 1 or a 0.
  bool names(std::string_view cell) const { return ones_.contains(cell) || zeros_.contains(cell); }

  /// The remedy for a word that is not known, with those that `learn` has met.
  std::string remedy() const;
  /// For when the last row has been read.
  void report(std::vector<std::string>& notes, std::vector<std::string>& warnings) const;
  /// One of the user's words that no cell had.
  std::optional<std::string> absent_word() const;

 private:
  std::optional<bool> usual_meaning(std::string_view cell) const;
  std::optional<bool> meaning(const std::string& cell) const;
  /// Of a word that the user has not named, when they have named the others.
  void check_unnamed(const std::string& cell, const WordList& named) const;
  std::vector<std::string> counted_as(bool one) const;

  WordList ones_;
  WordList zeros_;
  bool for_lifetimes_;
  std::map<std::string, int> sampled_;  ///< How often each word is in the first rows.
  std::map<std::string, bool> met_;     ///< As each was spelt.
};

}  // namespace multistage::workflow
