#pragma once

#include <multistage/model/problem.hpp>
#include <multistage/workflow/detail/values/value.hpp>

namespace multistage {
class Registry;
}

namespace multistage::workflow {

/// The names of the goals, in the order of Goal.
const std::vector<std::string>& goal_names();

/// The valid problem that `model`, `hypotheses`, `sides`, `costs` and `goal` pose. What the user
/// should know of how they were read is added to `notes`.
Problem read_problem(const Value& study, const Fields& sections, const Registry& registry,
                     std::vector<std::string>& notes);

/// `validate`; but if the family fails on these parameters and not on its own examples, the fault
/// is the user's, and an InputError.
void validate_given(const Problem& problem);

}  // namespace multistage::workflow
