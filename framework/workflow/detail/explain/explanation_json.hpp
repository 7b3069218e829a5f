#pragma once

#include <optional>

#include <multistage/workflow/detail/explain/advice.hpp>
#include <multistage/workflow/detail/explain/explanation.hpp>
#include <multistage/workflow/detail/report/json.hpp>

namespace multistage::workflow {

/// One element of "cases" in the output of `explain`.
Json explanation_json(const Case& setting, const Explanation& explanation,
                      const std::optional<Advice>& advice);

}  // namespace multistage::workflow
