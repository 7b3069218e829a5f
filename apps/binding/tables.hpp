#pragma once

#include "binding/binding.hpp"

namespace multistage::binding {

/// With a header, and NA for a missing value. Throws InputError unless the columns are of one
/// length.
std::string csv_of_columns(const std::vector<Column>& columns);

/// One of the workflow's own CSV tables as a JSON object of columns, with every digit. Infinities
/// are the texts "Inf" and "-Inf", and columns of text are named in a list beside it:
/// {"columns": {...}, "texts": [...]}.
std::string columns_of_csv(std::string_view csv);

/// The same for the stages in the JSON of `next`.
std::string columns_of_history(const std::string& json);

}  // namespace multistage::binding
