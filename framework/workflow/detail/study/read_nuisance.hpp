#pragma once

#include <multistage/model/problem.hpp>
#include <multistage/workflow/detail/values/value.hpp>

namespace multistage::workflow {

/// The problem, `reduced` if the study has a control or an unknown parameter, or is of times to
/// events.
Problem read_nuisance(const Value& study, const Fields& sections, Problem problem,
                      std::vector<std::string>& notes);

}  // namespace multistage::workflow
