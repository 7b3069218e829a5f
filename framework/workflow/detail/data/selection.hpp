#pragma once

#include <multistage/workflow/detail/data/columns.hpp>

namespace multistage::workflow {

/// The numbers in a list of rows. Throws InputError, naming `option`, if an item is none.
std::set<Count> row_numbers(const std::optional<std::string>& list, const char* option);

/// The rows that the options `where` and `skip` leave.
class RowSelection {
 public:
  RowSelection() = default;
  RowSelection(const Layout& layout, const DataOptions& options, const std::string& source);

  bool admits(const DataRow& row, const std::string& source);
  bool selects_by(std::size_t column) const;

  /// For when the last row has been read: what was left out. Throws InputError if a condition
  /// fitted no row.
  void report(const Layout& layout, const std::string& source,
              std::vector<std::string>& notes) const;

 private:
  /// All that is asked of one column.
  struct Condition {
    std::size_t column;
    std::string name;
    WordList wanted;
    WordList unwanted;
    bool has_fitted = false;
    std::set<std::string> others;  ///< The first few values that did not fit.
  };

  std::vector<Condition> conditions_;
  std::set<Count> skipped_rows_;
  Count skipped_ = 0;
  Count unselected_ = 0;
};

/// Watches a column that nobody named, but whose heading says that it divides the rows into groups.
struct GroupColumn {
  enum class Kind {
    arm,    ///< Its groups are never one sample.
    group,  ///< Either arms or the stages of a group sequential test.
    lot,    ///< They may be one sample, if a stage is of one lot.
  };

  std::size_t column;
  Kind kind;
  std::string heading;
  std::string first;  ///< Its value in the first row.
  std::string latest;
  std::string second;        ///< Its next value, if it has one.
  bool has_changed = false;  ///< At the row that was read last.

  void see(const DataRow& row);
};

std::vector<GroupColumn> find_group_columns(const Layout& layout, const Columns& columns,
                                            const RowSelection& selection,
                                            const DataOptions& options, const std::string& source);

}  // namespace multistage::workflow
