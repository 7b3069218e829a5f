#pragma once

#include <optional>
#include <string>

#include <multistage/workflow/detail/data/words.hpp>

namespace multistage::workflow {

/// Follows the column that says which of two arms a row is of.
class ArmLabels {
 public:
  /// `control` is the user's list of words for it.
  explicit ArmLabels(const std::optional<std::string>& control);

  /// Throws InputError, in words that follow the cell's text, at a third arm. `column` is what the
  /// user would call it.
  bool is_control(const std::string& cell, const std::string& column);

  /// "'B' is the treated arm, and 'A' the control".
  std::string describe() const;
  /// Whether all the rows of one arm came before all those of the other.
  bool are_sorted() const { return changes_ == 1; }

 private:
  WordList control_words_;
  std::optional<WordList> treated_words_;
  std::string control_;  ///< As each was first spelt.
  std::string treated_;
  std::optional<bool> last_;
  Count changes_ = 0;
};

}  // namespace multistage::workflow
