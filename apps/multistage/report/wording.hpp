#pragma once

#include <string>

#include "study/study.hpp"

// Phrases that several reports share. They hold users' text as it is: the caller escapes it.
namespace multistage::app {

/// "costs.ratio = 5, hypotheses.1.p = 0.7"; empty with no sweep.
std::string describe_case(const std::vector<std::pair<std::string, double>>& swept);

/// "policy 'optimal' at costs.ratio = 5".
std::string name_in_study(const Case& setting, const PolicyEntry& entry);

/// "bernoulli: bad (p 0.4) against good (p 0.6)", or as fits the goal.
std::string describe_problem(const Problem& problem);

/// "An observation costs 1 and a stage 5. Wrongly rejecting bad costs 2000, and good 1000."
std::string describe_costs(const Problem& problem);

/// "a, b and c".
std::string listed(const std::vector<std::string>& items);

/// What is minimised: "risk", or "cost" where errors have no price.
std::string objective_name(const Problem& problem);

}  // namespace multistage::app
