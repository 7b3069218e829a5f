#include <cmath>

#include <multistage/policy/detail/ignoring_futility.hpp>

namespace multistage {

IgnoringFutility::IgnoringFutility(const Problem& problem, const TestPolicy& policy)
    : policy_(policy), statistic_(problem), decisive_lead_(2 * evidence_needed(problem) + 60) {}

Action IgnoringFutility::decide(const State& state) const {
  const Action stop = Action::accept(0);
  Action nearest = policy_.decide(state);
  if (nearest != stop) return nearest;
  std::vector<double> likelihoods(state.log_likelihoods.size());
  const auto action_at = [&](double position) {
    statistic_.log_likelihoods(position, state.observations, likelihoods);
    return policy_.decide({state.observations, state.stages, position, likelihoods, state.memory});
  };
  const auto [bottom, top] = statistic_.undecided(state.observations, decisive_lead_);
  double least_distance = infinity;
  for (double outside : {bottom, top}) {
    if (action_at(outside) == stop) continue;
    double inside = state.position;
    for (int halvings = 0; halvings < 50; ++halvings) {
      const double middle = inside + (outside - inside) / 2;
      (action_at(middle) == stop ? inside : outside) = middle;
    }
    const Action beyond = action_at(outside);
    if (beyond.stops() || std::abs(outside - state.position) >= least_distance) continue;
    least_distance = std::abs(outside - state.position);
    nearest = beyond;
  }
  return nearest;
}

PolicyTraits IgnoringFutility::traits() const {
  PolicyTraits traits = policy_.traits();
  traits.decisive_lead = infinity;
  traits.least_lead = -infinity;
  return traits;
}

const Schedule* IgnoringFutility::schedule(Count stages, Count observations) const {
  const Schedule* const own = policy_.schedule(stages, observations);
  if (own == nullptr) return nullptr;
  const std::scoped_lock lock(mutex_);
  const auto [entry, is_new] = schedules_.try_emplace(own);
  Schedule& result = entry->second;
  const std::vector<Action>& actions = own->actions();
  for (std::size_t i = 0; is_new && i < actions.size(); ++i) {
    const bool is_ignored = actions[i] == Action::accept(0);
    const bool from_below = is_ignored && i > 0 && !actions[i - 1].stops();
    const bool from_above = is_ignored && i + 1 < actions.size() && !actions[i + 1].stops();
    const Action& first = actions[from_below ? i - 1 : from_above ? i + 1 : i];
    if (i == 0) result = Schedule(first);
    if (i > 0) result.append(own->edges()[i - 1], first);
    if (from_below && from_above)
      result.append((own->edges()[i - 1] + own->edges()[i]) / 2, actions[i + 1]);
  }
  return &result;
}

}  // namespace multistage
