#pragma once

#include <multistage/model/problem.hpp>
#include <multistage/policy/record.hpp>
#include <multistage/policy/schedule.hpp>

// Schedules in a record: "lengths" counts each one's actions, "edges" lists the edges between
// them, and "actions" holds them as `encode` gives them.

namespace multistage {

void store_schedules(const std::vector<Schedule>& schedules, PolicyRecord& record);

/// At least one schedule.
std::vector<Schedule> restore_schedules(const PolicyRecord& record, const Problem& problem);

}  // namespace multistage
