#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/compare/policy_jobs.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/plan/choose.hpp>
#include <multistage/workflow/detail/plan/format.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {
namespace {

std::string design_text(const Plan& plan, const CaseResults& results,
                        const std::optional<DecisionTable>& table, const TextStyle& style) {
  const Design& design = results.results.front().design;
  const Problem& problem = design.problem;
  std::string text = heading_text(describe_problem(problem), style);
  if (!results.setting->swept.empty())
    text += heading_text(describe_case(results.setting->swept), style);
  text += paragraph_text(describe_costs(problem), style) + '\n';
  text += table_text(summary_table(results), style) + '\n';
  for (const std::string& remark : optimality_remarks(results))
    text += paragraph_text(remark, style) + '\n';
  if (!design.other_guesses.empty()) text += table_text(guesses_table(results), style) + '\n';
  if (const auto sheet = look_sheet(design)) {
    return text + table_text(bounds_table(design, *sheet), style) + '\n' +
           table_text(spending_table(design, *sheet), style) + '\n' +
           paragraph_text(describe_looks(design, *sheet), style);
  }
  return text + decisions_text(plan, table, style);
}

/// The design, with only the figures that the study asked for.
Design as_reported(const Result& result) {
  Design design = result.design;
  design.performance = result.performance();
  return design;
}

Plan read_rest_of_plan(TextReader& file, std::string text, const FindFamily& find_family) {
  file.read_rest(text, max_plan_bytes, "a plan");
  return parse_plan(text, file.name(), find_family);
}

}  // namespace

DesignedPlan design_plan(Study study, const DesignOptions& options, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  if (options.rows) require_within("rows", *options.rows, 1, max_table_rows);
  DesignedPlan designed{
      .results = run_study(narrowed_to(std::move(study), options.choice), {}, front_end)};
  const CaseResults& results = designed.results.cases.front();
  const Result& result = results.results.front();
  designed.plan =
      make_plan(designed.results.study, *results.setting, result.entry, as_reported(result));
  designed.table = table_of(designed.plan, options.rows);
  return designed;
}

std::string to_json(const DesignedPlan& designed, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const Result& result = designed.results.cases.front().results.front();
  return plan_text(designed.plan, design_json(as_reported(result)), designed.table);
}

std::string to_text(const DesignedPlan& designed, const TextStyle& style,
                    const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return design_text(designed.plan, designed.results.cases.front(), designed.table, style);
}

std::string to_html(const DesignedPlan& designed, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const CaseResults& results = designed.results.cases.front();
  const Result& result = results.results.front();
  return design_page(designed.results.study, *results.setting, result.entry, result.design);
}

Plan read_plan(const Source& source, const Registry& families, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  TextReader file(source);
  return read_rest_of_plan(file, "",
                           [&](const std::string& name) { return find_model(families, name); });
}

std::string read_plan_text(const Source& source) {
  std::string text;
  TextReader(source).read_rest(text, max_plan_bytes, "a plan");
  return text;
}

PlanOrStudy read_plan_or_study(const Source& source, const LoadFamilies& families,
                               const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  TextReader file(source);
  std::string start;
  file.append_to(start);
  if (!looks_like_plan(start))
    return read_rest_of_study(std::move(file), std::move(start), families(""));
  return read_rest_of_plan(file, std::move(start), [&](const std::string& name) {
    return names_time_to_event(name) ? time_to_event() : families(name).find(name);
  });
}

Plan choose_plan(PlanOrStudy given, const PlanChoice& choice, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  if (Plan* plan = std::get_if<Plan>(&given)) {
    check_choice(*plan, choice);
    return std::move(*plan);
  }
  const Study study = narrowed_to(std::get<Study>(std::move(given)), choice);
  const Case& setting = study.cases.front();
  std::vector<CaseResults> cases{{.setting = std::make_shared<const Case>(setting),
                                  .results = {{.entry = setting.policies.front()}}}};
  for_each_policy(cases, "Designing",
                  [&](const CaseResults&, Result& result, const Advance& advance) {
                    result.design = result.entry.specification.design(setting.problem, {});
                    advance(1);
                  });
  return make_plan(study, setting, setting.policies.front(), cases.front().results.front().design);
}

}  // namespace multistage::workflow
