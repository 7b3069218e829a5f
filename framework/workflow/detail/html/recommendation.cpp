#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/evaluate/detail/longest.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/html/recommendation.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

std::string describe_effort(const Result& result, bool simulated) {
  const Problem& problem = result.design.problem;
  const Performance& performance = result.performance();
  const Costs& costs = problem.costs;
  const Estimate sampling{costs.of(performance.observations.value, performance.stages.value),
                          costs.of(performance.observations.error, performance.stages.error)};
  std::vector<std::string> points;
  for (const auto& point : problem.minimize_at)
    points.push_back(describe(problem.model->schema(), point.parameters));
  if (problem.goal == Goal::power_one) points = {quote(problem.hypotheses[0].name)};
  const bool counts_observations = costs.observation == 1 && costs.stage == 0;
  std::string text = fmt::format(
      "On average{} it takes {} observations in {} stages{}.",
      points.empty() ? "" : " under " + listed(points),
      rounded_in_prose(performance.observations, 4, simulated),
      rounded(performance.stages, 3, simulated),
      counts_observations ? "" : ", which cost " + rounded_in_prose(sampling, 4, simulated));
  if (objective_name(problem) == "risk") {
    text += fmt::format(" With the penalties for errors its expected cost, the risk, is {}.",
                        rounded_in_prose(performance.risk, 4, simulated));
  }
  return text;
}

/// Empty for a single stage, and for a test that has no greatest size.
std::string describe_greatest(const Result& result) {
  const TestPolicy& policy = *result.design.policy;
  const Count first = result.performance().first_stage;
  const auto longest = policy.traits().bounded ? longest_run(policy, first) : std::nullopt;
  if (!longest || longest->stages == 1) return "";
  // That bound counts actions which no data reach. Where the sizes are computed, they do not.
  Count greatest = 0;
  for (const OperatingCharacteristics& under : result.performance().hypotheses) {
    const auto& sizes = under.observation_distribution;
    const bool is_exact = sizes && sizes->method == Method::exact && sizes->maximum;
    greatest = std::max(greatest, is_exact ? *sizes->maximum : longest->observations);
  }
  return fmt::format(" It never takes more than {}.", counted(greatest, "observation"));
}

std::string describe_errors(const Result& result, bool simulated) {
  const Problem& problem = result.design.problem;
  std::vector<std::string> errors;
  for (std::size_t i = first_with_error(problem); i < problem.hypotheses.size(); ++i) {
    errors.push_back(fmt::format("{} with probability {}", quote(problem.hypotheses[i].name),
                                 rounded(result.performance().hypotheses[i].error, 3, simulated)));
  }
  return errors.empty() ? "" : fmt::format(" It wrongly rejects {}.", listed(errors));
}

std::string describe_savings(const CaseResults& results) {
  std::vector<std::string> clauses;
  const Result& result = results.results[results.recommended];
  const auto add = [&](std::optional<std::size_t> index, const char* kind) {
    const Saving* saving = index ? result.saving_over(*index) : nullptr;
    if (saving == nullptr) return;
    const bool loses = saving->risk.value < 0;
    clauses.push_back(fmt::format(
        "{} {} than that of the best {} ({}){}",
        percentage({std::abs(saving->risk.value), saving->risk.error}, saving->simulated),
        loses ? "more" : "less", kind,
        counted(results.results[*index].performance().first_stage, "observation"),
        loses && result.has_limits() ? ", which is not held to the same limits" : ""));
  };
  add(results.find(PolicySpecification::Role::best_single_stage), "single stage");
  add(results.find(PolicySpecification::Role::best_constant_stage), "constant stage size");
  if (clauses.empty()) return "";
  return fmt::format("Its {} is {}.", objective_name(results.setting->problem),
                     fmt::join(clauses, ", and "));
}

}  // namespace

std::vector<std::string> recommendation(const CaseResults& results) {
  const Result& result = results.results[results.recommended];
  const bool simulated = result.performance().method == Method::simulation;
  std::vector<std::string> paragraphs{
      fmt::format("Use the policy {}, and begin with a stage of {}.", quote(result.entry.label),
                  describe_size(result.design.problem, result.performance().first_stage)),
      describe_effort(result, simulated) + describe_greatest(result) +
          describe_errors(result, simulated)};
  if (std::string savings = describe_savings(results); !savings.empty())
    paragraphs.push_back(std::move(savings));
  return paragraphs;
}

}  // namespace multistage::workflow
