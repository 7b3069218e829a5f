#pragma once

#include <optional>

#include "explain/advice.hpp"
#include "explain/explanation.hpp"
#include "report/json.hpp"

namespace multistage::app {

/// One element of "cases" in the output of `explain`.
Json explanation_json(const Case& setting, const Explanation& explanation,
                      const std::optional<Advice>& advice);

}  // namespace multistage::app
