#pragma once

#include <optional>
#include <string>
#include <unordered_set>

namespace multistage::workflow {

/// Follows a stage column, whose cells are all numbers that rise, or all names that do not recur.
class StageLabels {
 public:
  /// Whether this row starts a stage. Throws InputError, in words that follow the cell's text, if
  /// the rows are out of order.
  /// `is_guess` says that nobody named the column.
  bool starts_stage(const std::string& cell, bool is_guess);

  /// Whether the first label was 0 or 1.
  bool are_numbered() const { return are_numbered_; }

 private:
  bool are_numbered_ = false;
  std::string label_;
  std::optional<double> number_;
  std::unordered_set<std::uint64_t>
      earlier_;  ///< Hashes of the first labels, so memory is bounded.
};

}  // namespace multistage::workflow
