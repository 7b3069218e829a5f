#pragma once

#include <array>
#include <span>

#include <multistage/model/statistic.hpp>
#include <multistage/policy/schedule.hpp>
#include <multistage/simulate/detail/alias_table.hpp>
#include <multistage/simulate/detail/runs.hpp>

// The inner loops of simulation, in the best instruction set that the processor has, with the same
// bits from each. They read and write whole groups, and so touch a few runs beyond the last.

namespace multistage::simulation {

/// Alias tables for the k of Walk::PositionLattice, one for each stage size up to `largest`.
struct AliasView {
  static constexpr int width_bits = 5;

  /// By size: the least k << 32 | where the table starts << width_bits | log2 of its length.
  /// 0 if the table has yet to be built.
  const std::int64_t* directory;
  const std::int64_t* entries;
  double largest;
  double step;
  double drift;
};

/// Takes the next stage of the runs from `first` to `end`, one word each; of a stage larger than
/// any table it draws only that much. Stops early, near a run that lacks a table, and says where.
std::size_t draw_stages(const AliasView& tables, const std::uint64_t* words, std::size_t first,
                        std::size_t end, LiveRuns& runs);

/// Takes the next stage of every run, given the sum of its observations.
void add_sums(Statistic::Line line, const Column& sums, LiveRuns& runs);

/// Equal cells along the position. The first and the last reach to infinity.
struct Cells {
  double origin = 0;
  double density = 0;
  std::size_t count = 1;  ///< A power of two.

  /// Never falls as the position rises.
  std::size_t index_of(double position) const;
};

/// Gives each run the action of its cell or, where that is 0, the one that `schedule` has for it.
void look_up(const Cells& cells, const double* actions, const Schedule& schedule, LiveRuns& runs);

/// Moves the runs whose action is a decision to `stopped`, keeping the order of both kinds.
void retire(LiveRuns& live, StoppedRuns& stopped);

/// out = line.slope * position + line.drift * observations
void apply_line(Statistic::Line line, const Runs& runs, Column& out);

/// Replaces each run's log-likelihoods by each one's share of the likelihoods' sum, times `scale`.
void share_likelihood(std::span<Column> columns, std::size_t count, double scale);

struct Sums {
  double values = 0;
  double squares = 0;

  /// How many equal weights would give as precise a mean (Kish, 1965).
  double effective_runs() const { return squares > 0 ? values / squares * values : 0; }
};

/// Of the weights of the runs with this action. Adds those weights, times `loss`, to `losses`.
Sums weigh_action(const Runs& runs, double action, const Column& weights, double loss,
                  Column& losses);

/// The sums of three variables, and of their products.
struct JointSums {
  std::array<double, 3> values{};
  std::array<std::array<double, 3>, 3> products{};
};

/// Of each run's observations and stages after the first stage, and of its loss.
JointSums sum_jointly(const StoppedRuns& runs, double first_stage, const Column& losses);

}  // namespace multistage::simulation
