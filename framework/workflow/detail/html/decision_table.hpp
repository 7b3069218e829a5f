#pragma once

#include <string>

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// How much of a decision table a page holds.
struct TableRoom {
  std::size_t rows = 0;
  std::size_t longest_row = 0;  ///< Of a row with more entries, only where it stops is exact.
  std::size_t entries = 0;      ///< The row that passes this many in all is the last.
};

/// A policy's decision table, under its heading; or why it has none.
std::string decision_table_html(const Result& result, TableRoom room);

}  // namespace multistage::workflow
