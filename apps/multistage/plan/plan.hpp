#pragma once

#include <multistage/evaluate/decision_table.hpp>

#include "study/study.hpp"

namespace multistage::app {

/// One policy of a study, frozen: all that is needed to carry the test out.
struct Plan {
  std::string program_version;  ///< That designed it.
  std::string study_source;
  std::string study_text;
  std::vector<std::pair<std::string, double>> swept;  ///< The case, if the study has a sweep.
  std::string policy_name;
  std::string policy_label;
  Limits limits;
  Problem problem;
  std::shared_ptr<const TestPolicy> policy;
  /// The chance of rejecting each hypothesis when it is true, if every stage goes as planned.
  std::vector<double> errors;
  std::vector<std::string> warnings;  ///< That were given when it was designed.
};

}  // namespace multistage::app
