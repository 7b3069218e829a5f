#pragma once

#include <multistage/workflow/detail/data/columns.hpp>
#include <multistage/workflow/detail/data/possible.hpp>

namespace multistage::workflow {

/// Throws InputError, in words that follow the file's name, if the model cannot use a column that
/// is named, or if a column that is not named seems to change the meaning of the observations.
void check_columns(const Layout& layout, const Columns& columns, const DataOptions& options,
                   const PossibleData& possible);

}  // namespace multistage::workflow
