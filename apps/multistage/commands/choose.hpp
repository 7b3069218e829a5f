#pragma once

#include "cli/command.hpp"
#include "study/study.hpp"

namespace multistage::app {

/// --policy and --case, by which `design` and `next` choose one test from a study.
Option policy_option();
Option case_option();

/// The case that --case names. Throws InputError if there are several and none is named.
const Case& choose_case(const Study& study, const Invocation& invocation);

/// The index of the policy that --policy names, by its label or, if that is clear, its name.
std::size_t choose_policy(const Case& setting, const Invocation& invocation);

}  // namespace multistage::app
