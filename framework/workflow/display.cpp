#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/compare/plot_figures.hpp>
#include <multistage/workflow/detail/html/decision_table.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/html/performance_plots.hpp>
#include <multistage/workflow/detail/html/recommendation.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/display.hpp>

namespace multistage::workflow {
namespace {

constexpr TableRoom room_in_summary{.rows = 12, .longest_row = 150, .entries = 200};

/// With no figures.
Result result_of(const Plan& plan) {
  return {.entry = {plan.policy_name, plan.policy_label, {.limits = plan.limits}},
          .design = {plan.problem, plan.policy}};
}

}  // namespace

std::string summary_html(const StudyResults& compared, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const CaseResults& first = compared.cases.front();
  const bool is_sweep = compared.cases.size() > 1;
  return element("p", describe_problem(first.setting->problem), "subtitle") +
         (is_sweep ? table_html(sweep_table(compared.cases))
                   : wrapped("div", paragraphs_html(recommendation(first)), "advice") +
                         table_html(summary_table(first))) +
         element("p", fmt::to_string(fmt::join(table_legend(compared.cases, true), " ")), "note") +
         paragraphs_html(compared.warnings, "warning");
}

std::string summary_html(const Plan& plan, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return element("p", describe_problem(plan.problem), "subtitle") +
         table_html(identity_table(plan)) + paragraphs_html(plan.warnings, "warning") +
         decision_table_html(result_of(plan), room_in_summary);
}

std::string summary_html(const Plan& plan, const History& history, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return answer_html(plan, history);
}

std::string to_text(const Plan& plan, const TextStyle& style, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const std::string text = heading_text(describe_problem(plan.problem), style) + '\n' +
                           table_text(identity_table(plan), style) + '\n';
  const Design design = result_of(plan).design;
  if (const auto sheet = look_sheet(design))
    return text + table_text(bounds_table(design, *sheet), style);
  return text + decisions_text(plan, table_of(plan, std::nullopt), style);
}

std::string to_html(const Plan& plan, const FrontEnd& front_end) {
  const std::string title = page_title("plan", plan.study_source);
  return document(
      title, element("h1", title) + summary_html(plan, front_end) + source_html(plan.study_text));
}

std::string plots_json(const StudyResults& compared, std::optional<std::size_t> case_number,
                       const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const std::vector<CaseResults>& cases = compared.cases;
  if (case_number) require_within("case", *case_number, 1, cases.size());
  if (!case_number && cases.size() > 1) return plots_as_json(sweep_plots(cases));
  return plots_as_json(case_plots(extend_for_plots({cases[case_number.value_or(1) - 1]}).front()));
}

std::string plots_json(const Plan& plan, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  Result result = result_of(plan);
  result.design.performance = assess_reduced(plan.problem, *plan.policy, {});
  const auto setting = std::make_shared<const Case>(
      Case{.swept = plan.swept, .problem = plan.problem, .policies = {result.entry}});
  return plots_as_json(case_plots(extend_for_plots({{setting, {}, {result}}}, false).front()));
}

std::string plots_json(const Plan& plan, const History& history) {
  return plots_as_json(path_plots(plan, history));
}

}  // namespace multistage::workflow
