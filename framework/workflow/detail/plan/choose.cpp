#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/compare/run_cases.hpp>
#include <multistage/workflow/detail/plan/choose.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

const Case& choose_case(const Study& study, std::optional<std::size_t> number) {
  constexpr std::size_t max_listed = 12;
  if (number) require_within("case", *number, 1, study.cases.size());
  if (number || study.cases.size() == 1) return study.cases[number.value_or(1) - 1];
  std::string message = fmt::format(
      "{}: the sweep has {} cases, but a test is carried out for one; remove 'sweep', or choose "
      "with",
      study.source, study.cases.size());
  for (std::size_t i = 0; i < std::min(study.cases.size(), max_listed); ++i) {
    message += fmt::format("\n  {}  ({})", spell_option("case", std::to_string(i + 1)),
                           describe_case(study.cases[i].swept));
  }
  throw InputError(message + (study.cases.size() > max_listed ? "\n  and so on" : ""));
}

std::size_t choose_policy(const Case& setting, const std::optional<std::string>& wanted) {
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
  throw InputError(
      fmt::format("{} is {}, but the study has {}; use {}", spell_option("policy"), quote(*wanted),
                  by_name.empty() ? "no such policy" : "several of that name", either(labels)));
}

}  // namespace

Study narrowed_to(Study study, const PlanChoice& choice) {
  check_not_empty(study);
  Case setting = choose_case(study, choice.case_number);
  const PolicyEntry entry = setting.policies[choose_policy(setting, choice.policy)];
  setting.policies = {entry};
  setting.simulation.reset();
  study.cases = {std::move(setting)};
  return study;
}

void check_choice(const Plan& plan, const PlanChoice& choice) {
  const std::string policy = fold(choice.policy.value_or(plan.policy_label));
  if (!choice.case_number &&
      (policy == fold(plan.policy_label) || policy == fold(plan.policy_name)))
    return;
  throw InputError(fmt::format(
      "the plan is frozen for one case and the policy {}; leave out {} and {}, or give the study",
      quote(plan.policy_label), spell_option("policy"), spell_option("case")));
}

}  // namespace multistage::workflow
