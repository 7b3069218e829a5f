#pragma once

#include "binding/binding.hpp"

namespace multistage::web {

/// Messages then name an option by its field on the page, as “Counts as 1: fail”, and what the page
/// lacks as the program has it. `labels` maps options to the labels of their fields.
workflow::FrontEnd page_words(const binding::Json& labels);

}  // namespace multistage::web
