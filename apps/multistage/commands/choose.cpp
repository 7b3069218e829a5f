#include "commands/choose.hpp"

#include <fmt/format.h>

#include <multistage/core/error.hpp>

#include "compare/naming.hpp"
#include "io/text.hpp"

namespace multistage::app {

Option policy_option() {
  return {.name = "--policy",
          .help = "The study's policy to use (default: the first)",
          .placeholder = "LABEL"};
}

Option case_option() {
  return {.name = "--case",
          .help = "The case of the study's sweep to use, counted from 1",
          .placeholder = "N"};
}

const Case& choose_case(const Study& study, const Invocation& invocation) {
  constexpr std::size_t most_listed = 12;
  const auto number = invocation.whole("--case", 1, study.cases.size());
  if (number || study.cases.size() == 1) return study.cases[number.value_or(1) - 1];
  std::string message = fmt::format(
      "{}: the sweep has {} cases, but a test is carried out for one; remove 'sweep', or choose "
      "with",
      study.source, study.cases.size());
  for (std::size_t i = 0; i < std::min(study.cases.size(), most_listed); ++i) {
    message += fmt::format("\n  --case {}  ({})", i + 1, describe_case(study.cases[i].swept));
  }
  throw InputError(message + (study.cases.size() > most_listed ? "\n  and so on" : ""));
}

std::size_t choose_policy(const Case& setting, const Invocation& invocation) {
  const auto wanted = invocation.text("--policy");
  if (!wanted) return 0;
  std::vector<std::string> labels;
  std::vector<std::size_t> by_label;
  std::vector<std::size_t> by_name;
  for (const PolicyEntry& entry : setting.policies) {
    if (entry.label == *wanted) return labels.size();
    if (fold(entry.label) == fold(*wanted)) by_label.push_back(labels.size());
    if (fold(entry.name) == fold(*wanted)) by_name.push_back(labels.size());
    labels.push_back(entry.label);
  }
  if (by_label.size() == 1) return by_label.front();
  if (by_name.size() == 1) return by_name.front();
  throw InputError(fmt::format("--policy is {}, but the study has {}; use {}", quote(*wanted),
                               by_name.empty() ? "no such policy" : "several of that name",
                               either(labels)));
}

}  // namespace multistage::app
