#pragma once

#include <string>
#include <vector>

#include "compare/results.hpp"

namespace multistage::app {

/// One row for each case, policy and true distribution, at full precision (RFC 4180, UTF-8).
std::string results_csv(const std::vector<CaseResults>& cases);

}  // namespace multistage::app
