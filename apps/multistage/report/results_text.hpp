#pragma once

#include <string>
#include <vector>

#include "compare/results.hpp"
#include "io/terminal.hpp"

namespace multistage::app {

/// The comparison for a terminal. `details` adds the figures under each hypothesis.
std::string results_text(const std::vector<CaseResults>& cases, bool details,
                         const Terminal& terminal);

}  // namespace multistage::app
