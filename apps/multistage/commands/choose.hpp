#pragma once

#include <multistage/workflow/plan.hpp>

#include "cli/command.hpp"

namespace multistage::app {

/// --policy and --case, by which `design` and `next` choose one test from a study.
Option policy_option();
Option case_option();

/// What they say, where there are so many cases to choose from.
PlanChoice plan_choice(const Invocation& invocation, std::size_t cases);

}  // namespace multistage::app
