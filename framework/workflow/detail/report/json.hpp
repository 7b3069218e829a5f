#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/results.hpp>

// The JSON that docs/reports.md describes. Users' scripts rely on every name.
namespace multistage::workflow {

using Json = nlohmann::ordered_json;

/// The number; or null, if it is infinite or undefined.
Json finite_json(double value);

/// The same, but a whole number has no point, as the user wrote it.
Json as_typed(double value);

/// {"mean": 0, "sd": 1}.
Json parameters_json(const Schema& schema, const Parameters& parameters);

/// The size and the bounds of one look.
Json look_json(const Problem& problem, const LookSheet& sheet, std::size_t index = 0);

/// The swept keys of a case and their values.
Json case_json(const Case& setting);

/// From "method" to "warnings": every figure, with its error bound or standard error.
Json performance_json(const Problem& problem, const Performance& performance);

/// The same for the design's performance, with its lower bound and implied penalties.
Json design_json(const Design& design);

/// An object of texts, and then of lists of texts, as `json_text` lays it out.
std::string json_text(const std::vector<std::pair<std::string, std::string>>& texts,
                      const std::vector<std::pair<std::string, std::vector<std::string>>>& lists);

/// Indented, and with a final line break.
std::string json_text(const Json& json);

}  // namespace multistage::workflow
