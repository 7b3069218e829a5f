#pragma once

#include <functional>

#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/plan.hpp>

// The plan file that docs/data-and-plans.md describes. Every release must read every earlier
// version, and give the same answers from it.
namespace multistage::workflow {

/// The plan of one policy of a case, as designed.
Plan make_plan(const Study& study, const Case& setting, const PolicyEntry& entry,
               const Design& design);

/// How a new plan of this problem and policy keeps its type I error, but for any spending
/// functions.
std::optional<ErrorControl> error_control_for(const Plan& plan);

/// That of the plan's file, or of the file that it would have; empty if it cannot be stored.
std::string checksum_of(const Plan& plan);

/// The text of a plan file. `characteristics` is the policy's `design_json`. Throws InputError
/// if it would be too large to read back.
std::string plan_text(const Plan& plan, const Json& characteristics,
                      const std::optional<DecisionTable>& table);

/// Whether a file that starts so is meant to be a plan, be it whole or not.
bool looks_like_plan(std::string_view start);

using FindFamily = std::function<std::shared_ptr<const ObservationModel>(const std::string& name)>;

/// Throws InputError, which starts with `source`, for a plan that is damaged, edited or too new.
Plan parse_plan(const std::string& text, const std::string& source, const FindFamily& find_family);

}  // namespace multistage::workflow
