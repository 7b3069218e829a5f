#pragma once

#include <multistage/model/problem.hpp>
#include <multistage/policy/record.hpp>
#include <multistage/policy/schedule.hpp>

// Schedules in a record: "lengths" counts each one's actions, "edges" lists the edges between
// them, and "actions" holds them as `encode` gives them. Where actions have memory, it is in
// "memories". A record with two sets of schedules puts a prefix before the names of one.

namespace multistage {

void store_schedules(const std::vector<Schedule>& schedules, PolicyRecord& record,
                     const std::string& prefix = {}, bool with_memories = false);

/// At least one schedule. Memories are read if `max_memory` is above 0.
std::vector<Schedule> restore_schedules(const PolicyRecord& record, const Problem& problem,
                                        const std::string& prefix = {}, Count max_memory = 0);

}  // namespace multistage
