#pragma once

#include <vector>

#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

// As `run_test`, for the plan of a problem that `is_reduced`.

History run_reduced(const Plan& plan, const Source& source, const DataOptions& options);
History run_reduced(const Plan& plan, const std::vector<StageResult>& results,
                    const DataOptions& options);

}  // namespace multistage::workflow
