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
  bool starts_stage(const std::string& cell);

 private:
  std::string label_;
  std::optional<double> number_;
  std::unordered_set<std::size_t> earlier_;  ///< Hashes of the first labels, so memory is bounded.
};

}  // namespace multistage::workflow
