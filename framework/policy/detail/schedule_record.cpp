#include <numeric>

#include <multistage/model/detail/goal.hpp>
#include <multistage/policy/detail/schedule_record.hpp>

namespace multistage {

void store_schedules(const std::vector<Schedule>& schedules, PolicyRecord& record,
                     const std::string& prefix, bool with_memories) {
  auto& lengths = record.fields[prefix + "lengths"];
  auto& edges = record.fields[prefix + "edges"];
  auto& actions = record.fields[prefix + "actions"];
  for (const Schedule& schedule : schedules) {
    lengths.push_back(schedule.actions().size());
    edges.insert(edges.end(), schedule.edges().begin(), schedule.edges().end());
    for (const Action& action : schedule.actions()) {
      actions.push_back(encode(action));
      if (with_memories) record.fields[prefix + "memories"].push_back(action.memory);
    }
  }
}

std::vector<Schedule> restore_schedules(const PolicyRecord& record, const Problem& problem,
                                        const std::string& prefix, Count max_memory) {
  const Count decisions = decision_count(problem);
  const auto actions = record.wholes(prefix + "actions", -decisions, largest_stage);
  const auto lengths = record.wholes(prefix + "lengths", 1, std::ssize(actions));
  const Count total = std::accumulate(lengths.begin(), lengths.end(), Count{0});
  record.require(!lengths.empty() && total == std::ssize(actions), prefix + "lengths",
                 "a list that sums to the number of actions");
  auto edge = record.numbers(prefix + "edges", actions.size() - lengths.size()).begin();
  std::vector<Count> memories(actions.size());
  if (max_memory > 0) {
    record.numbers(prefix + "memories", actions.size());
    memories = record.wholes(prefix + "memories", 0, max_memory);
  }
  std::size_t index = 0;
  const auto next_action = [&] {
    record.require(actions[index] != 0, prefix + "actions", "other than 0");
    Action action = decode(actions[index]);
    if (!action.stops()) action.memory = memories[index];
    ++index;
    return action;
  };
  std::vector<Schedule> schedules;
  for (const Count length : lengths) {
    Schedule& schedule = schedules.emplace_back(next_action());
    for (Count i = 1; i < length; ++i, ++edge) {
      record.require(i == 1 || edge[-1] < *edge, prefix + "edges", "rising");
      schedule.append(*edge, next_action());
    }
  }
  return schedules;
}

}  // namespace multistage
