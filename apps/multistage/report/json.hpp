#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "compare/results.hpp"

// The JSON that docs/reports.md describes. Users' scripts rely on every name.
namespace multistage::app {

using Json = nlohmann::ordered_json;

/// The number; or null, if it is infinite or undefined.
Json finite_json(double value);

/// {"mean": 0, "sd": 1}.
Json parameters_json(const Schema& schema, const Parameters& parameters);

/// The swept keys of a case and their values.
Json case_json(const Case& setting);

/// From "method" to "warnings": every figure, with its error bound or standard error.
Json performance_json(const Problem& problem, const Performance& performance);

/// The same for the design's performance, with its lower bound and implied penalties.
Json design_json(const Design& design);

/// The whole output of `study` or `simulate`.
Json results_json(const Study& study, const std::vector<CaseResults>& cases);

/// Indented, and with a final line break.
std::string json_text(const Json& json);

}  // namespace multistage::app
