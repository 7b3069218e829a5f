#pragma once

#include <vector>

#include <multistage/model/problem.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage {

/// A policy laid out for a person to follow.
struct DecisionTable {
  enum class Scale {
    count,      ///< The sum of the observations, a whole number; both ends of a range included.
    sum,        ///< The sum of the observations; a range includes its lower end.
    log_ratio,  ///< log f_1 / f_0 of all the data; a range includes its lower end.
  };
  struct Entry {
    double from = 0;  ///< The ends may be infinite.
    double to = 0;
    Action action;
  };
  /// What to do on arriving here. An entry that continues leads to the row with one more stage,
  /// `action.size` more observations, and `action.memory`.
  struct Row {
    Count stages = 0;  ///< 0 if the row holds after any number of stages.
    Count observations = 0;
    std::uint64_t memory = 0;
    std::vector<Entry> entries;  ///< Rising, and covering every possible value.
  };

  Scale scale = Scale::count;
  Count first_stage = 0;
  std::uint64_t first_memory = 0;
  std::vector<Row> rows;  ///< The most likely ones, ordered by stages and observations.
  bool complete = false;  ///< Every point that the test can reach has a row.
};

/// The table, with at most `max_rows` rows. Nothing if no single number sums up the data.
std::optional<DecisionTable> decision_table(const Problem& problem, const TestPolicy& policy,
                                            std::size_t max_rows);

/// Every row. A test with no greatest size has them on the scale of the log-likelihood ratio, where
/// each holds after any number of observations. Nothing if it has no such table of at most
/// `max_entries` entries.
std::optional<DecisionTable> whole_decision_table(const Problem& problem, const TestPolicy& policy,
                                                  std::size_t max_entries);

/// The row for any point of a test, whether or not the policy would lead there, on the scale that
/// `decision_table` uses. Needs a Statistic that exists.
DecisionTable::Row decision_row(const Problem& problem, const TestPolicy& policy, Count stages,
                                Count observations, std::uint64_t memory);

}  // namespace multistage
