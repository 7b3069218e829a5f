#pragma once

#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

/// The study with only the chosen case and policy, and no check by simulation. Throws InputError
/// unless the choice names one of each.
Study narrowed_to(Study study, const PlanChoice& choice);

/// Throws InputError if the choice names anything other than what the plan was frozen for.
void check_choice(const Plan& plan, const PlanChoice& choice);

}  // namespace multistage::workflow
