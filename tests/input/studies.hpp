#pragma once

#include "plan/plan_file.hpp"
#include "study/read_study.hpp"
#include "support/models.hpp"

namespace multistage::testing {

inline app::Study study_of(const std::string& text) {
  return app::parse_study(text, "s.yaml", registry());
}

/// The first policy of the study's first case.
inline app::Plan plan_of(const std::string& text) {
  const app::Study study = study_of(text);
  const app::Case& setting = study.cases.front();
  const app::PolicyEntry& entry = setting.policies.front();
  return app::make_plan(study, setting, entry, design(setting.problem, entry.options));
}

}  // namespace multistage::testing
