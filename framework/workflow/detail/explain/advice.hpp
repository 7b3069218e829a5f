#pragma once

#include <multistage/workflow/explain.hpp>

namespace multistage::workflow {

/// With neither an error nor a number of observations, the study's stage cost is kept. Throws
/// InputError if the request has no meaning for the problem.
Advice advise(const Problem& problem, const AdviceRequest& request);

}  // namespace multistage::workflow
