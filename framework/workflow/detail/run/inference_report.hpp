#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {

// What a real test says beyond its decision.

/// The figures of its inference, a row for each.
Table inference_table(const Inference& inference);

/// Paragraphs that go with that table, or stand in its place: the conditional error and power, or
/// why there is no inference.
std::vector<std::string> describe_inference(const Plan& plan, const History& history);

/// Adds the keys from "conditional_error" to "no_inference".
void put_inference(Json& json, const History& history);

}  // namespace multistage::workflow
