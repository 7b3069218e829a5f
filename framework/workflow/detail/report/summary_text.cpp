// The first thing that a user sees of a study: it has to fit on one screen.

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

using Role = PolicySpecification::Role;

const Result& recommended_in(const CaseResults& results) {
  return results.results[results.recommended];
}

/// Where the policy's EN, EM and risk are measured, if that is not under the priors.
std::string describe_truth(const Result& result) {
  const Problem& problem = result.design.problem;
  if (problem.goal == Goal::power_one) return " under " + quote(problem.hypotheses[0].name);
  if (result.minimizes_worst()) return " in the worst case";
  std::vector<std::string> points;
  points.reserve(problem.minimize_at.size());
  for (const auto& point : problem.minimize_at)
    points.push_back(describe(problem.model->schema(), point.parameters));
  return points.empty() ? "" : " at " + listed(points);
}

std::string recommend_in_case(const CaseResults& results) {
  const Result& best = recommended_in(results);
  const Performance& performance = best.performance();
  const bool simulated = performance.method == Method::simulation;
  std::string text = fmt::format("Use the policy {}, and begin with {}", quote(best.entry.label),
                                 describe_size(best.design.problem, performance.first_stage));
  if (performance.observations.value > performance.first_stage + performance.observations.error) {
    text += fmt::format(": on average{} it takes {} in {} stages", describe_truth(best),
                        rounded(performance.observations, 4, simulated),
                        rounded(performance.stages, 3, simulated));
  }
  const auto single = results.find(Role::best_single_stage);
  const Saving* saving = single ? best.saving_over(*single) : nullptr;
  if (saving != nullptr && saving->risk.value > saving->risk.error) {
    text += fmt::format(", at a {} {} below that of the best single stage",
                        objective_name(best.design.problem),
                        percentage(saving->risk, saving->simulated));
  }
  return text + ".";
}

bool has_one_recommendation(const std::vector<CaseResults>& cases) {
  return std::ranges::all_of(cases, [&](const CaseResults& results) {
    return recommended_in(results).entry.label == recommended_in(cases.front()).entry.label;
  });
}

std::string recommend_in_sweep(const std::vector<CaseResults>& cases) {
  std::set<Count> sizes;
  for (const CaseResults& results : cases)
    sizes.insert(recommended_in(results).performance().first_stage);
  return fmt::format("Use the policy {}, and begin with {}{}{}.",
                     has_one_recommendation(cases)
                         ? quote(recommended_in(cases.front()).entry.label)
                         : "that the table gives",
                     sizes.size() > 1 ? fmt::format("{} to ", *sizes.begin()) : "",
                     counted(*sizes.rbegin(), "observation"),
                     sizes.size() > 1 ? ", as the table shows for each case" : "");
}

/// The policies that a sweep's table compares with: the usual practice, if the study has that.
std::vector<std::size_t> rivals_in(const CaseResults& results, std::size_t max_rivals) {
  std::vector<std::size_t> rivals;
  const auto add = [&](std::optional<std::size_t> index) {
    if (index && index != results.recommended && rivals.size() < max_rivals &&
        std::ranges::count(rivals, *index) == 0)
      rivals.push_back(*index);
  };
  add(results.find(Role::best_single_stage));
  add(results.find(Role::best_constant_stage));
  for (std::size_t i = 0; i < results.results.size(); ++i) add(i);
  std::ranges::sort(rivals);
  return rivals;
}

/// A row for each case, with its recommended policy.
Table table_of_cases(const std::vector<CaseResults>& cases, std::size_t max_rivals) {
  const std::size_t keys = cases.front().setting->swept.size();
  Table table{.label_columns = keys + 1};
  for (const CaseResults& results : cases) {
    const Result& best = recommended_in(results);
    table.start_row();
    for (const auto& [path, value] : results.setting->swept) table.set("", path, plain(value, 10));
    put_summary(table, best, best.performance());
    for (const std::size_t rival : rivals_in(results, max_rivals)) {
      if (const Saving* saving = best.saving_over(rival))
        table.set("saved over", results.results[rival].entry.label,
                  percentage(saving->risk, saving->simulated));
    }
  }
  if (has_one_recommendation(cases)) table.remove_column(keys);
  return table;
}

/// With the savings over two policies, or over as many as fit beside the rest.
std::string sweep_text(const std::vector<CaseResults>& cases, const TextStyle& style) {
  for (std::size_t rivals = 2;; --rivals) {
    std::string text = table_text(table_of_cases(cases, rivals), style);
    if (rivals == 0 || text.find("\n\n") == std::string::npos) return text;
  }
}

/// How far the recommended policy can be from the optimum, in the case where that is furthest.
std::string describe_proof(const std::vector<CaseResults>& cases) {
  if (!recommended_in(cases.front()).design.lower_bound) return "";
  const auto widest = [&](std::optional<double> Design::*bound) {
    const auto gap = [&](const CaseResults& results) {
      const Design& design = recommended_in(results).design;
      const Estimate& risk = design.performance.risk;
      return (risk.value + risk.error - (design.*bound).value_or(0)) / risk.value;
    };
    const Design& design = recommended_in(*std::ranges::max_element(cases, {}, gap)).design;
    return share_above(design.performance.risk, (design.*bound).value_or(0));
  };
  const Problem& problem = recommended_in(cases.front()).design.problem;
  const std::string proven = widest(&Design::proven_lower_bound);
  const std::string estimated = widest(&Design::lower_bound);
  return fmt::format(
      "It is proven that no test {} has a lower {} by more than {}.{}",
      problem.has_error_targets() ? "with the same targets and limits" : "within the same limits",
      objective_name(problem), proven,
      estimated == proven
          ? ""
          : " An estimate, which is not a proof, narrows that to " + estimated + ".");
}

/// What the summary's table leaves out, though it is the reason for a policy.
void add_remarks(const CaseResults& results, std::vector<std::string>& notes) {
  if (std::string worst = describe_worst_error(recommended_in(results), true); !worst.empty())
    notes.push_back(std::move(worst));
  for (const Result& result : results.results) {
    const bool simulated = result.design.performance.method == Method::simulation;
    if (const auto& error = result.design.error_ignoring_futility)
      notes.push_back(
          fmt::format("If its stops for futility are ignored, {} has a type I error of {}.",
                      result.entry.label, rounded(*error, 3, simulated)));
    if (result.entry.specification.is_judged_under_null)
      notes.push_back(
          fmt::format("Under the null alone, {} has EN {}.", result.entry.label,
                      rounded(result.design.performance.hypotheses[0].observations, 4, simulated)));
  }
}

std::string describe_details(const std::vector<CaseResults>& cases) {
  const Case& setting = *cases.front().setting;
  std::vector<std::string> parts;
  if (cases.size() > 1 && setting.policies.size() > 1) parts.emplace_back("every policy");
  parts.emplace_back("the figures under each hypothesis");
  if (!setting.evaluate_at.empty()) parts.emplace_back("those of 'evaluate_at'");
  if (setting.curve) parts.emplace_back("the curve");
  if (setting.simulation && !recommended_in(cases.front()).figures.seed)
    parts.emplace_back("the check by simulation");
  return fmt::format("{} adds {}.", spell_option("details"), listed(parts));
}

}  // namespace

std::string summary_text(const StudyResults& compared, const TextStyle& style,
                         const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const std::vector<CaseResults>& cases = compared.cases;
  const bool is_sweep = cases.size() > 1;
  std::vector<std::string> notes;
  const std::string problem = describe_problem(cases.front().setting->problem);
  const auto is_same = [&](const CaseResults& results) {
    return describe_problem(results.setting->problem) == problem;
  };
  if (std::ranges::all_of(cases, is_same)) notes.push_back("The problem is " + problem + ".");
  if (std::string proof = describe_proof(cases); !proof.empty()) notes.push_back(std::move(proof));
  if (!is_sweep) add_remarks(cases.front(), notes);
  for (std::string& sentence : table_legend(cases, false)) notes.push_back(std::move(sentence));
  notes.push_back(describe_details(cases));
  return heading_text(is_sweep ? recommend_in_sweep(cases) : recommend_in_case(cases.front()),
                      style) +
         '\n' +
         (is_sweep ? sweep_text(cases, style)
                   : table_text(summary_table(cases.front(), false), style)) +
         '\n' + paragraph_text(fmt::to_string(fmt::join(notes, " ")), style);
}

}  // namespace multistage::workflow
