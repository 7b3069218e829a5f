#pragma once

#include <optional>

#include "study/study.hpp"

namespace multistage::app {

/// A range of the parameter in which the hypotheses differ, from a little below them all to a
/// little above. Nothing unless that is one real parameter and the goal is to decide.
std::optional<Curve> default_curve(const Problem& problem);

}  // namespace multistage::app
