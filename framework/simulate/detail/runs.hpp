#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage::simulation {

/// Runs that are simulated together, from one random stream. Part of what a seed means.
inline constexpr std::size_t block_runs = 2048;

/// The kernels take runs in groups of this many, whatever the processor's vector length.
inline constexpr std::size_t group_runs = 8;

constexpr std::size_t whole_groups(std::size_t runs) {
  return (runs + group_runs - 1) / group_runs * group_runs;
}

/// One number for each run of a block, with room for a group beyond the last.
struct alignas(64) Column : std::array<double, block_runs + group_runs> {};

/// Some runs of a block, as a structure of arrays. Counts are doubles, which hold them exactly.
struct Runs {
  std::size_t count = 0;
  Column positions{};  ///< See Statistic; 0 where there is none.
  Column observations{};
  Column actions{};  ///< See `encode`: the size of the next stage, or the decision.
  /// One for each of Setting::tracked, less that of the first hypothesis.
  std::vector<Column> log_likelihoods;
};

/// The runs that go on. All have taken the same number of stages.
struct LiveRuns : Runs {
  Count stages = 0;
  Count shortest = 0;         ///< No next stage is smaller than this...
  Count longest = 0;          ///< ...or larger than this.
  bool has_memories = false;  ///< If false, every State::memory is 0.
  std::array<std::uint64_t, block_runs> memories{};
};

struct StoppedRuns : Runs {
  Column stages{};
};

}  // namespace multistage::simulation
