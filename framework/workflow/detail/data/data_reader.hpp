#pragma once

#include <array>

#include <multistage/workflow/detail/data/arm_labels.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/datum.hpp>
#include <multistage/workflow/detail/data/stage_labels.hpp>
#include <multistage/workflow/detail/data/table_reader.hpp>

namespace multistage::workflow {

/// Streams the data in a file, in constant memory. Every row is used or reported: whatever is
/// ambiguous, empty or impossible under the model throws an InputError with the row and the column.
class DataReader {
 public:
  /// The problem is that of one arm.
  DataReader(const Source& source, const DataOptions& options, const Problem& problem,
             const ColumnsNeeded& needed = {});

  const std::string& name() const { return table_.name(); }
  const PossibleData& possible() const { return possible_; }
  /// The rows sum up stages, or parts of them.
  bool has_totals() const { return columns_.values.empty(); }
  /// Whether the data say where their stages start. If not, the plan cuts them into stages.
  bool has_stages() const {
    return (has_totals() || columns_.stage || is_one_stage_) && !columns_.plan_cuts_stages;
  }
  /// The heading of a column that was taken for the stages, though nobody named it.
  std::optional<std::string> guessed_stage_column() const;
  /// Whether that column counts from 0 or 1.
  bool stages_are_numbered() const { return labels_.are_numbered(); }
  const std::vector<GroupColumn>& groups() const { return groups_; }

  const ArmLabels& arms() const { return arms_; }

  bool next(Datum& datum);

  /// For when the last row has been read. Throws InputError if rows were there, but none was used.
  void report(std::vector<std::string>& notes, std::vector<std::string>& warnings) const;

 private:
  /// Puts the row's data into `pending_`.
  void read_row();
  void read_observations();
  void read_counts();
  void read_total();
  void read_arm();
  /// Reads a cell of the row, and puts its place and text before any error.
  template <class Read>
  auto read_cell(std::size_t column, Read read) const;
  bool is_missing(std::optional<std::size_t> column) const;
  double read_value(const std::string& cell);
  double read_size(const std::string& cell);
  double read_count(const std::string& cell);
  std::string describe_columns() const;

  DataOptions options_;
  PossibleData possible_;
  TableReader table_;
  const Columns& columns_;
  NumberReader numbers_;
  OutcomeReader outcomes_;
  WordList missing_;
  StageLabels labels_;
  std::vector<GroupColumn> groups_;
  ArmLabels arms_;
  bool needs_sd_;
  std::array<bool, 2> has_arm_{true, true};      ///< The stage so far, if rows are arms of stages.
  std::array<RunningTotals, 2> running_totals_;  ///< Of the treated, and of the controls.
  /// Lifetimes and frequencies are not in the order of time, so no plan can cut them into stages.
  bool is_one_stage_;
  DataRow row_;
  std::vector<Datum> pending_;
  std::size_t given_ = 0;        ///< Of those.
  Datum so_far_{.size = 0};      ///< The total of the rows that have been used.
  bool ends_with_mean_ = false;  ///< The last observation is the mean of those before it.
  std::string last_label_;       ///< Its form.
  Count last_row_ = 0;
  Count rows_used_ = 0;
  Count missing_values_ = 0;
};

}  // namespace multistage::workflow
