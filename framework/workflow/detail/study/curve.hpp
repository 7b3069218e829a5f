#pragma once

#include <optional>

#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

class Value;

/// A range of the parameter in which the hypotheses differ, from a little below them all to a
/// little above. Nothing unless that is one real parameter and the goal is to decide.
std::optional<Curve> default_curve(const Problem& problem);

/// What a study's `curve` asks for: true, false, or {parameter, from, to, points}.
std::optional<Curve> read_curve(const Value& section, const Problem& problem);

}  // namespace multistage::workflow
