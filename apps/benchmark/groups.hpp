#pragma once

// The groups of rows. Each throws if a command fails, or answers another question than was meant.

#include "stopwatch.hpp"
#include "table.hpp"

namespace multistage::bench {

void simulation_rows(const Stopwatch& stopwatch, const Table& table);
void plugin_rows(const Stopwatch& stopwatch, const Table& table);
void thread_rows(const Stopwatch& stopwatch, const Table& table);
void design_rows(const Stopwatch& stopwatch, const Table& table);
void looks_rows(const Stopwatch& stopwatch, const Table& table);
void two_arm_rows(const Stopwatch& stopwatch, const Table& table);
void large_rows(const Stopwatch& stopwatch, const Table& table);
void next_rows(const Stopwatch& stopwatch, const Table& table);
void package_rows(const Stopwatch& stopwatch, const Table& table);
void page_rows(const Stopwatch& stopwatch, const Table& table);
void interrupt_rows(const Stopwatch& stopwatch, const Table& table);

struct Survey {
  std::uint64_t seed = 1;
  std::size_t count = 300;
};

/// Designs the optimal test, and tests of fixed looks, for seeded random studies, once each. It
/// reports failures, and goes on.
void survey_rows(const Stopwatch& stopwatch, const Table& table, const Survey& survey);

}  // namespace multistage::bench
