#include <multistage/core/detail/banded.hpp>
#include <multistage/evaluate/detail/stationary.hpp>

namespace multistage {

std::optional<Flow> solve_stationary(PolicyReader& policy, Transitions& moves,
                                     std::size_t decisions, const Pass& pass, double top) {
  constexpr Checkpoint anywhere{1, 1};
  constexpr double max_entries = 1.2e7;
  const Count below = policy.window(anywhere).first;
  const auto highest = static_cast<Count>(policy.axis().place(std::min(top, pass.escape), 1));
  const Count above = std::min(policy.window(anywhere).second, highest);
  if (static_cast<double>(above) - below > max_entries) return std::nullopt;
  const Count count = above - below + 1;
  Count lower = 0;
  Count upper = 0;
  Flow flow;
  for (const Action& action : policy.schedule(anywhere, below, above).actions()) {
    check_action(action, decisions);
    if (action.stops()) continue;
    const Transition& move = *moves.of(action.size);
    lower = std::max(lower, -move.first);
    upper = std::max(upper, move.end() - 1);
    flow.longest_stage = std::max(flow.longest_stage, action.size);
    if (count < lower + upper || count * upper > max_entries) return std::nullopt;
  }
  if (flow.longest_stage == 0) return std::nullopt;

  // The unknowns are the chance of each decision, the observations and the stages.
  BandedSystem system(count, lower, upper, decisions + 2);
  const auto landing = [&](Count cell) { return std::clamp<Count>(cell - below, 0, count - 1); };
  for (Count i = 0; i < count; ++i) {
    std::vector<double> right(decisions + 2);
    const auto visit = [&](const Action& action, Count, std::span<const double> shares) {
      if (shares.empty()) return;
      right[action.stops() ? action.decision : decisions + 1] += shares[0];
      if (action.stops()) return;
      right[decisions] += shares[0] * action.size;
      const Transition& move = *moves.of(action.size);
      for (Count k = move.first; k < move.end(); ++k)
        system.add(landing(below + i + k) - i, shares[0] * move[k]);
    };
    if (below + i == highest && pass.escape <= top) {
      right[decisions - 1] = 1;
    } else {
      policy.for_each_run(anywhere, Weights{below + i, {1.0}}, visit);
    }
    system.finish_row(i, right);
  }
  const Count first_stage = policy.first_action().size;
  const Transition& first = *moves.of(first_stage);
  for (const std::vector<double>& to_come : std::move(system).solve()) {
    double& mean = flow.accept.emplace_back();
    for (Count k = first.first; k < first.end(); ++k) mean += first[k] * to_come[landing(k)];
  }
  flow.observations = first_stage + flow.accept[decisions];
  flow.stages = 1 + flow.accept[decisions + 1];
  flow.accept.resize(decisions);
  flow.longest_stage = std::max(flow.longest_stage, first_stage);
  // The tails that the laws leave out.
  flow.dropped = flow.dropped_error =
      moves.cutoff() * (first.size() + flow.stages * (lower + upper));
  flow.work = 3 * BandedSystem::work(count, lower, upper);
  return flow;
}

}  // namespace multistage
