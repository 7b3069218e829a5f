#pragma once

#include <multistage/workflow/detail/data/data_reader.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>

namespace multistage::workflow {

/// Totals are taken to be those of each stage. This notices if they look like totals so far.
class RunningTotalsGuess {
 public:
  /// Typed results are what the user meant them to be, unless their sizes are exactly the plan's
  /// totals.
  RunningTotalsGuess(const PossibleData& possible, bool is_typed)
      : possible_(possible), needs_exact_(is_typed || possible.has_exposures()) {}

  /// Before the test is given the datum, and after its last stage has been ended.
  void see(const Datum& datum, const RunningTest& test);
  /// Throws InputError, which starts with `place`, if they look so to the end.
  void check(const std::string& place, const std::string& unit) const;

 private:
  const PossibleData& possible_;
  bool needs_exact_;
  bool could_be_totals_ = true;
  Count rows_ = 0;
  Count rows_off_plan_ = 0;
  Count first_planned_ = 0;
  Datum previous_{.size = 0};

  std::optional<Datum> suspect_;
};

/// For a column that was taken for the stages: throws InputError if the stage under way is nothing
/// like the plan's. One that has not ended may still grow.
void check_guessed_stage(const DataReader& data, const RunningTest& test, bool has_ended);

/// Rows of totals are taken to be stages. Adds a warning if they look like parts of stages.
void check_rows_as_stages(const DataReader& data, const DataOptions& options, History& history);

/// Rows are taken to be one sample, unless a column such as `arm` or `lot` says otherwise.
class PoolingGuess {
 public:
  explicit PoolingGuess(const DataReader& data)
      : data_(data), changes_within_stage_(data.groups().size()) {}

  void see(bool starts_stage);
  /// Throws InputError, or adds a warning, for each such column that has several values.
  void check(History& history) const;

 private:
  const DataReader& data_;
  std::vector<bool> changes_within_stage_;
};

}  // namespace multistage::workflow
