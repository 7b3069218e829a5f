#include <algorithm>

#include <multistage/policy/detail/adjusted_policy.hpp>
#include <multistage/policy/detail/schedule_record.hpp>

namespace multistage {
namespace {

/// The fields of the changed schedules have this before the names that the table's have.
const std::string changed = "changed_";

PolicyRecord table_part(PolicyRecord record) {
  record.kind.erase(0, AdjustedPolicy::kind_prefix.size());
  return record;
}

}  // namespace

AdjustedPolicy::AdjustedPolicy(TablePolicy table, Changes changes,
                               std::vector<BayesDecision> last_decisions)
    : table_(std::move(table)),
      changes_(std::move(changes)),
      last_decisions_(std::move(last_decisions)) {}

AdjustedPolicy::AdjustedPolicy(const PolicyRecord& record, const Problem& problem)
    : table_(table_part(record), problem) {
  const std::size_t count = problem.hypotheses.size();
  const std::vector<double>& log_losses = record.numbers("last_log_losses");
  record.require(
      log_losses.size() % count == 0 && (log_losses.empty() || problem.goal == Goal::decide),
      "last_log_losses", "a number for each hypothesis, for each last stage");
  for (auto from = log_losses.begin(); from != log_losses.end(); from += count)
    last_decisions_.push_back({{from, from + count}});

  const auto schedules = restore_schedules(record, problem, changed, last_decisions_.size());
  record.numbers(changed + "stages", schedules.size());
  record.numbers(changed + "observations", schedules.size());
  const auto stages = record.wholes(changed + "stages", 1, largest_stage);
  const auto observations = record.wholes(changed + "observations", 1, largest_stage);
  for (std::size_t i = 0; i < schedules.size(); ++i) {
    const auto has_memory = [](const Action& action) { return action.memory != 0; };
    record.require(stages[i] == 1 || std::ranges::none_of(schedules[i].actions(), has_memory),
                   changed + "memories", "0 after the second stage");
    changes_[{stages[i], observations[i]}] = schedules[i];
  }
}

std::optional<PolicyRecord> AdjustedPolicy::record() const {
  PolicyRecord record = table_.record().value();
  record.kind.insert(0, kind_prefix);
  std::vector<Schedule> schedules;
  for (const auto& [after, schedule] : changes_) {
    record.fields[changed + "stages"].push_back(after.first);
    record.fields[changed + "observations"].push_back(after.second);
    schedules.push_back(schedule);
  }
  store_schedules(schedules, record, changed, true);
  std::vector<double>& log_losses = record.fields["last_log_losses"];
  for (const BayesDecision& decision : last_decisions_)
    log_losses.insert(log_losses.end(), decision.log_losses.begin(), decision.log_losses.end());
  return record;
}

const Schedule* AdjustedPolicy::change(Count stages, Count observations) const {
  const auto found = changes_.find({stages, observations});
  return found != changes_.end() ? &found->second : nullptr;
}

Action AdjustedPolicy::decide(const State& state) const {
  if (state.memory > 0 && state.memory <= last_decisions_.size())
    return last_decisions_[state.memory - 1].decide(state.log_likelihoods);
  const Schedule* const changed_to = change(state.stages, state.observations);
  if (changed_to != nullptr) return changed_to->at(state.position);
  // A first stage that is off plan meets the same rule, where the position means the same for it.
  const auto& [after, first_rule] = *changes_.begin();
  if (state.stages != 1 || after.first != 1 || state.log_likelihoods.size() != 2)
    return table_.decide(state);
  Action action = first_rule.at(state.position);
  const Limits& limits = table_.table().limits;
  if (action.stops()) return action;
  action.size = std::min(action.size, limits.largest(state.observations));
  return action.size >= limits.smallest() ? action : table_.decide(state);
}

PolicyTraits AdjustedPolicy::traits() const {
  PolicyTraits traits{.bounded = table_.traits().bounded};
  if (!table_.traits().uses_stages)
    traits.stages_alike_from = std::max<Count>(2, changes_.rbegin()->first.first) + 1;
  return traits;
}

const Schedule* AdjustedPolicy::schedule(Count stages, Count observations) const {
  if (!last_decisions_.empty() && stages <= 2) return nullptr;
  const Schedule* const changed_to = change(stages, observations);
  if (changed_to == nullptr && stages == 1 && changes_.begin()->first.first == 1) return nullptr;
  return changed_to != nullptr ? changed_to : table_.schedule(stages, observations);
}

}  // namespace multistage
