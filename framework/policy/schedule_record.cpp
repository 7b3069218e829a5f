#include <numeric>

#include <multistage/policy/schedule_record.hpp>

namespace multistage {

void store_schedules(const std::vector<Schedule>& schedules, PolicyRecord& record) {
  auto& lengths = record.fields["lengths"];
  auto& edges = record.fields["edges"];
  auto& actions = record.fields["actions"];
  for (const Schedule& schedule : schedules) {
    lengths.push_back(schedule.actions().size());
    edges.insert(edges.end(), schedule.edges().begin(), schedule.edges().end());
    for (const Action& action : schedule.actions()) actions.push_back(encode(action));
  }
}

std::vector<Schedule> restore_schedules(const PolicyRecord& record, const Problem& problem) {
  const Count decisions = problem.goal == Goal::decide ? std::ssize(problem.hypotheses) : 1;
  const auto actions = record.wholes("actions", -decisions, largest_stage);
  const auto lengths = record.wholes("lengths", 1, std::ssize(actions));
  const Count total = std::accumulate(lengths.begin(), lengths.end(), Count{0});
  record.require(!lengths.empty() && total == std::ssize(actions), "lengths",
                 "a list that sums to the number of actions");
  auto edge = record.numbers("edges", actions.size() - lengths.size()).begin();
  auto code = actions.begin();
  const auto next_action = [&] {
    record.require(*code != 0, "actions", "other than 0");
    return decode(*code++);
  };
  std::vector<Schedule> schedules;
  for (const Count length : lengths) {
    Schedule& schedule = schedules.emplace_back(next_action());
    for (Count i = 1; i < length; ++i, ++edge) {
      record.require(i == 1 || edge[-1] < *edge, "edges", "rising");
      schedule.append(*edge, next_action());
    }
  }
  return schedules;
}

}  // namespace multistage
