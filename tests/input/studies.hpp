#pragma once

#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>

#include "support/models.hpp"

namespace multistage::testing {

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
