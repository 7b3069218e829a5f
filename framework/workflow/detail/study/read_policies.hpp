#pragma once

#include <multistage/workflow/detail/values/value.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

/// The policies in `list`. One that has no meaning for the problem is an error.
std::vector<PolicyEntry> read_policies(const Value& list, const Problem& problem);

/// Whether any of them is designed from the study's own costs and penalties or targets.
bool needs_objective(const Value& list);

/// The policies of a study that lists none. Each that is left out gets a line in `notes`.
std::vector<PolicyEntry> default_policies(const Value& study, const Problem& problem,
                                          std::vector<std::string>& notes);

}  // namespace multistage::workflow
