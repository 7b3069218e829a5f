#pragma once

#include <string>

namespace multistage {
class Registry;
}

namespace multistage::app {

/// A JSON Schema (draft 7) of study files for these families, by which editors complete and check
/// them. It knows each key in its usual spelling, and each value's domain, but not the rules that
/// tie values together.
std::string study_schema(const Registry& registry);

}  // namespace multistage::app
