#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/simulate/detail/policy_lookup.hpp>

namespace multistage::simulation {
namespace {

constexpr std::size_t cells_an_edge = 32;
constexpr std::size_t fewest_cells = 512;
constexpr std::size_t max_cells = 1 << 15;
/// The schedules of further stages are reached too seldom to be worth their memory.
constexpr std::size_t max_indexes = 64;
constexpr int hash_bits = 12;

/// Cells that span the finite edges, with one to spare at each end.
Cells cells_for(const std::vector<double>& edges) {
  Interval range{infinity, -infinity};
  for (const double edge : edges) {
    if (std::abs(edge) < 1e100) range = {std::min(range.from, edge), std::max(range.to, edge)};
  }
  if (range.from > range.to) return {};
  const std::size_t count =
      std::clamp(std::bit_ceil(cells_an_edge * edges.size()), fewest_cells, max_cells);
  const double width = range.to > range.from ? range.to - range.from : 1;
  const double density = std::min((count - 3) / width, 1e100);
  return {range.from - 1 / density, density, count};
}

}  // namespace

PolicyLookup::PolicyLookup(const Setting& setting)
    : setting_(setting),
      ignores_observations_(setting.hypotheses() <= 2 &&
                            !setting.policy.traits().uses_observations),
      ignores_stages_(!setting.policy.traits().uses_stages),
      log_likelihoods_(setting.hypotheses()) {}

const Schedule* PolicyLookup::common_schedule(Count stages) const {
  if (!setting_.statistic.exists() || (stages > 1 && !ignores_observations_)) return nullptr;
  return setting_.policy.schedule(stages, setting_.first.size);
}

void PolicyLookup::choose(LiveRuns& runs) {
  const Schedule* schedule = common_schedule(runs.stages);
  if (schedule == nullptr || (indexes_.size() == max_indexes && !indexes_.contains(schedule))) {
    return ask_each(runs);
  }
  const Index& index = index_of(*schedule);
  look_up(index.cells, index.actions.data(), *schedule, runs);
  runs.shortest = index.shortest;
  runs.longest = index.longest;
  runs.has_memories = false;
}

const PolicyLookup::Index& PolicyLookup::index_of(const Schedule& schedule) {
  if (const auto found = indexes_.find(&schedule); found != indexes_.end()) return found->second;
  const std::vector<double>& edges = schedule.edges();
  Index index{cells_for(edges)};
  index.actions.resize(index.cells.count);
  std::size_t first = 0;
  for (std::size_t i = 0; i < schedule.actions().size(); ++i) {
    const Action& action = schedule.actions()[i];
    check_action(action, setting_.hypotheses());
    const std::size_t end = i < edges.size() ? index.cells.index_of(edges[i]) : index.cells.count;
    for (std::size_t cell = first; cell < end; ++cell) index.actions[cell] = encode(action);
    first = end + 1;
    if (action.stops()) continue;
    index.shortest = std::min(index.shortest, action.size);
    index.longest = std::max(index.longest, action.size);
  }
  return indexes_[&schedule] = std::move(index);
}

Action PolicyLookup::ask(const LiveRuns& runs, std::size_t run, std::uint64_t memory) {
  const auto observations = static_cast<Count>(runs.observations[run]);
  const double position = runs.positions[run];
  if (setting_.statistic.exists()) {
    setting_.statistic.log_likelihoods(position, observations, log_likelihoods_);
  } else {
    for (std::size_t i = 1; i < log_likelihoods_.size(); ++i) {
      log_likelihoods_[i] = runs.log_likelihoods[i - 1][run];
    }
  }
  const Action action =
      setting_.policy.decide({observations, runs.stages, position, log_likelihoods_, memory});
  check_action(action, setting_.hypotheses());
  return action;
}

Action PolicyLookup::recall_or_ask(const LiveRuns& runs, std::size_t run, std::uint64_t memory) {
  const Question question{runs.positions[run],
                          ignores_observations_ ? 0 : static_cast<Count>(runs.observations[run]),
                          ignores_stages_ ? 1 : runs.stages, memory};
  constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
  const std::uint64_t counts = memory + (question.observations << 20) + question.stages;
  const std::uint64_t hash =
      (std::bit_cast<std::uint64_t>(question.position) ^ counts * golden) * golden;
  auto& [known, answer] = answers_[hash >> (64 - hash_bits)];
  if (known != question) {
    answer = ask(runs, run, memory);
    known = question;
  }
  return answer;
}

void PolicyLookup::ask_each(LiveRuns& runs) {
  if (setting_.walk && setting_.walk->lattice()) answers_.resize(1 << hash_bits);
  runs.shortest = largest_stage;
  runs.longest = 0;
  for (std::size_t run = 0; run < runs.count; ++run) {
    const std::uint64_t memory = runs.has_memories ? runs.memories[run] : 0;
    const Action action =
        answers_.empty() ? ask(runs, run, memory) : recall_or_ask(runs, run, memory);
    runs.actions[run] = encode(action);
    runs.memories[run] = action.memory;
    runs.shortest = std::min(runs.shortest, action.stops() ? largest_stage : action.size);
    runs.longest = std::max(runs.longest, action.size);
  }
  runs.has_memories = true;
}

double PolicyLookup::effort(double stages) const {
  return stages * (common_schedule(2) != nullptr ? 2 : 20 + 10 * setting_.hypotheses());
}

}  // namespace multistage::simulation
