#pragma once

#include <string>

#include <multistage/workflow/study.hpp>

// Phrases that several reports share. They hold users' text as it is: the caller escapes it.
namespace multistage::workflow {

/// "bernoulli: bad (p 0.4) against good (p 0.6)", or as fits the goal.
std::string describe_problem(const Problem& problem);

/// "An observation costs 1 and a stage 5. Wrong rejection costs 2000 for bad and ...."
std::string describe_costs(const Problem& problem);

/// With a capital letter and a full stop.
std::string as_sentence(std::string words);

/// "a, b and c".
std::string listed(const std::vector<std::string>& items);

/// What is minimised: "risk", or "cost" where errors have no price.
std::string objective_name(const Problem& problem);

}  // namespace multistage::workflow
