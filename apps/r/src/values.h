#pragma once

#include <cpp11/sexp.hpp>

#include "binding/binding.hpp"

namespace multistage::r {

/// A vector of length 1 is a single value, one with names is a map, and NA is the text "NA".
binding::Json json_of(SEXP value);

/// A map is a named list, and a list of single values of one kind is a vector, with NA for null.
cpp11::sexp value_of(const binding::Json& json);

/// From NULL, or list(kind, name, text or columns).
binding::Input input_of(SEXP given);

}  // namespace multistage::r
