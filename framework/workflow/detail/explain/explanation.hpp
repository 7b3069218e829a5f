#pragma once

#include <multistage/workflow/explain.hpp>

namespace multistage::workflow {

Explanation explain(const Problem& problem);

}  // namespace multistage::workflow
