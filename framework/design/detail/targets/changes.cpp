#include <cmath>
#include <set>

#include <multistage/design/detail/targets/changes.hpp>
#include <multistage/policy/detail/adjusted_policy.hpp>

namespace multistage {
namespace {

/// `schedule`, with `action` over `range`.
Schedule overlaid(const Schedule& schedule, Interval range, const Action& action) {
  const std::vector<double>& edges = schedule.edges();
  Schedule result(schedule.actions().front());
  for (std::size_t i = 0; i < edges.size() && edges[i] < range.from; ++i)
    result.append(edges[i], schedule.actions()[i + 1]);
  result.append(range.from, action);
  result.append(range.to, schedule.at(range.to));
  for (std::size_t i = schedule.index_of(range.to); i < edges.size(); ++i)
    result.append(edges[i], schedule.actions()[i + 1]);
  return result;
}

}  // namespace

std::shared_ptr<const TestPolicy> with_changes(const CandidateEvaluator& evaluator,
                                               const TablePolicy& table,
                                               const BayesDecision& decision,
                                               std::span<const Change> changes) {
  if (changes.empty()) return std::make_shared<TablePolicy>(table);
  const Axis axis = Axis::lattice_of(*evaluator.walk());
  const auto shifted = [&](Count shift) {
    BayesDecision result = decision;
    for (std::size_t i = 0; i < result.log_losses.size(); ++i)
      result.log_losses[i] += evaluator.lines()[i].slope * axis.step * shift;
    return result;
  };
  AdjustedPolicy::Changes schedules;
  const auto apply = [&](const LatticeState& state, const Action& action) {
    const auto [entry, is_new] = schedules.try_emplace({state.stages, state.observations});
    if (is_new) entry->second = *table.schedule(state.stages, state.observations);
    const auto edge = [&](Count cell) {
      return axis.position(cell, state.observations) - axis.step / 2;
    };
    entry->second = overlaid(entry->second, {edge(state.cell), edge(state.cell + 1)}, action);
  };

  // A last stage needs no memory if every second stage of its size ends in the same way.
  std::map<Count, std::set<std::optional<Count>>> endings;
  for (const auto& [state, action, shift] : changes) {
    apply(state, shift ? Action::take(action.size, 1) : action);
    if (shift) endings[action.size].insert(shift);
  }
  for (const auto& [after, schedule] : schedules) {
    const auto first_cell = [&, total = after.second, &edges = schedule.edges()](std::size_t i) {
      return std::ceil(axis.place(edges[i], total));
    };
    for (std::size_t i = 0; after.first == 1 && i < schedule.actions().size(); ++i) {
      const Action& action = schedule.actions()[i];
      const bool holds_a_cell =
          i == 0 || i == schedule.edges().size() || first_cell(i - 1) < first_cell(i);
      if (action.memory == 0 && holds_a_cell) endings[action.size].insert(std::nullopt);
    }
  }
  std::map<Count, std::uint64_t> memories;
  std::vector<BayesDecision> last_decisions;
  for (const auto& [state, action, shift] : changes) {
    if (!shift) continue;
    std::uint64_t memory = 0;
    if (const Count total = state.observations + action.size; endings[action.size].size() == 1) {
      schedules[{state.stages + 1, total}] = shifted(*shift).schedule(evaluator.lines(), total);
    } else {
      const auto [entry, is_new] = memories.try_emplace(*shift, memories.size() + 1);
      if (is_new) last_decisions.push_back(shifted(*shift));
      memory = entry->second;
    }
    apply(state, Action::take(action.size, memory));
  }
  return std::make_shared<AdjustedPolicy>(table, std::move(schedules), std::move(last_decisions));
}

}  // namespace multistage
