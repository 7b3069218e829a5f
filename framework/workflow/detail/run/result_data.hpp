#pragma once

#include <vector>

#include <multistage/workflow/detail/data/datum.hpp>
#include <multistage/workflow/detail/data/possible.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

/// The data of one arm's result, which is the one with this number. With `totals` it is of all the
/// data so far. Throws InputError, which repeats the result, unless it is possible.
std::vector<Datum> data_of(const StageResult& result, Count number, const PossibleData& possible,
                           RunningTotals* totals);

}  // namespace multistage::workflow
