#pragma once

#include "study/study.hpp"
#include "study/value.hpp"

namespace multistage::app {

/// The names that `policies` may list.
std::vector<std::string> policy_names();

/// The keys that this policy takes beside `name` and `label`.
std::vector<std::string> policy_option_keys(const std::string& name);

/// The policies in `list`. One that has no meaning for the problem is an error.
std::vector<PolicyEntry> read_policies(const Value& list, const Problem& problem);

/// The policies of a study that lists none. Each that is left out gets a line in `notes`.
std::vector<PolicyEntry> default_policies(const Value& study, const Problem& problem,
                                          std::vector<std::string>& notes);

}  // namespace multistage::app
