#pragma once

#include "binding/arguments.hpp"

namespace multistage::binding {

/// Throws InputError if a file cannot be opened.
workflow::Source open(const Input& input);

/// Those of the option `plugins` and of MULTISTAGE_PLUGIN_PATH, the shipped ones, and the user's
/// own, which may not take the name of another.
Registry families_for(Arguments& arguments, const OwnFamilies& own);

/// Without any line and column in a study that the user did not write as text, or the row of a
/// data frame's headings.
std::string without_places(std::string message, const Input& input);

}  // namespace multistage::binding
