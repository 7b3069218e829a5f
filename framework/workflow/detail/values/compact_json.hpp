#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

namespace multistage::workflow {

/// For files that people read: indented, but with a short value, or a list or map of plain values,
/// on one line.
std::string compact_text(const nlohmann::ordered_json& json);

}  // namespace multistage::workflow
