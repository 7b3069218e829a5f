#pragma once

#include <multistage/workflow/detail/data/data_reader.hpp>

namespace multistage::workflow {

/// What the user has said of a short last stage, or else what the form of the data says.
LastStage last_stage_of(const DataReader& data, const DataOptions& options);

/// The test after all the data in a file. Whatever the reader had to guess is checked against the
/// plan, and InputError is thrown if it does not fit, or if a wild row would decide the test.
History run_test(const Plan& plan, DataReader& data, const DataOptions& options);

/// The same from the result of each stage.
History run_test(const Plan& plan, const std::vector<StageResult>& results,
                 const DataOptions& options);

}  // namespace multistage::workflow
