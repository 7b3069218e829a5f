#pragma once

#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>

#include "support/models.hpp"

namespace multistage::testing {

inline const std::string pair =
    "model: bernoulli\nhypotheses: [{p: 0.4, penalty: 900}, {p: 0.6, penalty: 900}]\n";
/// Three lines, so that what a test adds is on line 4.
inline const std::string base = pair + "costs: {observation: 1, stage: 5}\n";

inline workflow::Study study_of(const std::string& text) {
  return workflow::parse_study(text, "s.yaml", registry());
}

/// The first policy of the study's first case.
inline workflow::Plan plan_of(const std::string& text) {
  const workflow::Study study = study_of(text);
  const workflow::Case& setting = study.cases.front();
  const workflow::PolicyEntry& entry = setting.policies.front();
  return workflow::make_plan(study, setting, entry,
                             entry.specification.design(setting.problem, {}));
}

}  // namespace multistage::testing
