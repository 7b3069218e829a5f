#include <fmt/format.h>

#include "html/markup.hpp"
#include "html/pages.hpp"
#include "html/rule_plots.hpp"
#include "io/text.hpp"
#include "plan/table_text.hpp"
#include "report/digits.hpp"
#include "report/wording.hpp"

namespace multistage::app {
namespace {

std::vector<std::string> verdict(const Problem& problem, const History& history) {
  const Action& action = history.action;
  const std::string used = fmt::format("The test has used {} and finished {}.",
                                       counted(history.observations, "observation"),
                                       counted(history.stages_used, "stage"));
  if (action.stops()) {
    return {problem.goal == Goal::cross
                ? "Stop."
                : fmt::format("Stop, and {}.", describe_action(problem, action)),
            history.reason + " " + used};
  }
  if (history.observations == 0)
    return {fmt::format("Begin with a stage of {}.", counted(action.size, "observation"))};
  return {fmt::format("Take {} more, to {} stage {}.", action.size,
                      history.unfinished ? "finish" : "make up", history.stages_used + 1),
          used};
}

Table stage_table(const Problem& problem, const History& history) {
  Table table{.label_columns = 0};
  for (const Stage& stage : history.stages) {
    table.start_row();
    table.set("", "stage", std::to_string(stage.number));
    table.set("this stage", "planned", std::to_string(stage.planned));
    table.set("this stage", "taken", std::to_string(stage.size));
    table.set("this stage", "sum", plain(stage.sum, 8));
    table.set("so far", "taken", std::to_string(stage.total_observations));
    table.set("so far", "sum", plain(stage.total_sum, 8));
    for (std::size_t i = 0; problem.goal != Goal::cross && i < stage.posterior.size(); ++i) {
      table.set("posterior", problem.hypotheses[i].name, plain(stage.posterior[i], 4));
    }
    table.set("", "then", describe_action(problem, {stage.action.size, stage.action.decision}));
  }
  return table;
}

}  // namespace

std::string path_page(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  const std::string title = "Multistage test: " + plan.study_source;
  std::string plots;
  if (const auto plot = path_plot(plan, history)) plots += figure_html(*plot);
  if (problem.goal != Goal::cross && !history.stages.empty())
    plots += figure_html(posterior_plot(problem, history));
  const std::string origin =
      fmt::format("The plan is the policy {} of the study below, designed by multistage {}.",
                  quote(plan.policy_label), plan.program_version);
  return document(
      title, element("h1", title) + element("p", describe_problem(problem), "subtitle") +
                 wrapped("div", paragraphs_html(verdict(problem, history)), "advice") +
                 paragraphs_html(history.warnings, "warning") + wrapped("div", plots, "plots") +
                 table_html(stage_table(problem, history)) +
                 paragraphs_html(history.notes, "note") + element("h2", "The plan") +
                 element("p", origin) + source_html(plan.study_text));
}

}  // namespace multistage::app
