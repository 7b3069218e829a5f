#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/html/rule_plots.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

std::vector<std::string> verdict(const Plan& plan, const History& history) {
  std::vector<std::string> paragraphs{describe_next(plan, history)};
  if (history.observations == 0 && history.stages.empty()) return paragraphs;
  paragraphs.push_back(fmt::format("{}{}The test has used {} and finished {}.", history.reason,
                                   history.reason.empty() ? "" : " ",
                                   counted(history.observations, "observation"),
                                   counted(history.stages_used, "stage")));
  return paragraphs;
}

}  // namespace

std::string path_page(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  const std::string title = page_title("test", plan.study_source);
  std::string plots;
  if (const auto plot = path_plot(plan, history)) plots += figure_html(*plot);
  if (has_likelihoods(problem) && !history.stages.empty())
    plots += figure_html(posterior_plot(problem, history));
  const std::string origin =
      fmt::format("The plan is the policy {} of the study below, designed by multistage {}.",
                  quote(plan.policy_label), plan.program_version);
  return document(
      title, element("h1", title) + element("p", describe_problem(problem), "subtitle") +
                 paragraphs_html(history.misfits, "warning") +
                 wrapped("div", paragraphs_html(verdict(plan, history)), "advice") +
                 paragraphs_html(history.warnings, "warning") + wrapped("div", plots, "plots") +
                 table_html(history_table(plan, history)) + paragraphs_html(history.notes, "note") +
                 element("h2", "The plan") + element("p", origin) + source_html(plan.study_text));
}

}  // namespace multistage::workflow
