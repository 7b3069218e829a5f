#pragma once

#include <functional>

#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// Told of each share of a job as it is done, from any thread. The shares sum to 1.
using Advance = std::function<void(double)>;

/// Runs `job` for every policy of every case, in parallel, and reports the progress of `activity`.
/// An InputError is thrown again with the policy's place in the study.
void for_each_policy(std::vector<CaseResults>& cases, std::string_view activity,
                     const std::function<void(const CaseResults&, Result&, const Advance&)>& job);

}  // namespace multistage::workflow
