#pragma once

// The groups of rows. Each throws if a command fails, or answers another question than was meant.

#include "stopwatch.hpp"
#include "table.hpp"

namespace multistage::bench {

void simulation_rows(const Stopwatch& stopwatch, const Table& table);
void plugin_rows(const Stopwatch& stopwatch, const Table& table);
void thread_rows(const Stopwatch& stopwatch, const Table& table);
void design_rows(const Stopwatch& stopwatch, const Table& table);
void large_rows(const Stopwatch& stopwatch, const Table& table);
void next_rows(const Stopwatch& stopwatch, const Table& table);

}  // namespace multistage::bench
