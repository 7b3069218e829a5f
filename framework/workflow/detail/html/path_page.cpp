#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/html/rule_plots.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/inference_report.hpp>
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

std::string inference_html(const Plan& plan, const History& history) {
  const std::vector<std::string> paragraphs = describe_inference(plan, history);
  if (paragraphs.empty()) return "";
  return element("h2", history.action.stops() ? "Inference" : "The chances from here") +
         (history.inference ? table_html(inference_table(*history.inference)) : "") +
         paragraphs_html(paragraphs);
}

Table departures_table(const History& history) {
  constexpr std::array remedies{"nothing", "critical values moved", "bounds found again",
                                "likelihood ratio required"};
  Table table{.label_columns = 2};
  for (const Stage& stage : history.departures_listed) {
    table.start_row();
    table.set("", "stage", std::to_string(stage.number));
    table.set("", "what was done", remedies[static_cast<std::size_t>(stage.remedy)]);
    table.set("", "planned", std::to_string(stage.planned));
    table.set("", "taken", plain(stage.size, 15));
    if (stage.error_left) table.set("", "type I error left to spend", plain(*stage.error_left));
  }
  return table;
}

std::string departures_html(const History& history) {
  std::vector<std::string> paragraphs;
  if (!history.off_plan.empty()) paragraphs.push_back(as_sentence(history.off_plan));
  if (const Count more = history.departures - std::ssize(history.departures_listed); more > 0)
    paragraphs.push_back(
        fmt::format("The table leaves out the last {}.", counted(more, "such stage")));
  if (history.futility_overruled > 0)
    paragraphs.push_back(
        fmt::format("The test first went past a stop for futility, which does not "
                    "bind, after stage {}.",
                    history.futility_overruled));
  if (history.unused_observations > 0)
    paragraphs.push_back(
        fmt::format("The data go on past the stop, by {}, which the test has not used.",
                    counted(history.unused_observations, "observation")));
  if (paragraphs.empty()) paragraphs.emplace_back("None.");
  return element("h2", "Departures from the plan") + table_html(departures_table(history)) +
         paragraphs_html(paragraphs);
}

}  // namespace

Table identity_table(const Plan& plan) {
  Table table{.label_columns = 2};
  const auto add = [&](const std::string& name, const std::string& text) {
    if (text.empty()) return;
    table.start_row();
    table.set("", "", name);
    table.set("", "the plan", text);
  };
  add("checksum", checksum_of(plan));
  add("policy", plan.policy_label);
  add("study", plan.study_source.substr(plan.study_source.rfind('/') + 1));
  if (!plan.swept.empty()) add("case", describe_case(plan.swept));
  add("designed by", "multistage " + plan.program_version);
  const Problem& problem = plan.problem;
  for (std::size_t i = first_with_error(problem);
       has_likelihoods(problem) && i < plan.errors.size(); ++i)
    add("error under " + problem.hypotheses[i].name, plain(plan.errors[i], 4) + ", as planned");
  if (plan.worst_error) add("greatest type I error", plain(*plan.worst_error, 4));
  if (!plan.binding) add("futility", "not binding");
  return table;
}

std::vector<Plot> path_plots(const Plan& plan, const History& history) {
  std::vector<Plot> plots;
  if (auto plot = path_plot(plan, history)) plots.push_back(std::move(*plot));
  if (has_likelihoods(plan.problem) && !history.stages.empty())
    plots.push_back(posterior_plot(plan.problem, history));
  return plots;
}

std::string answer_html(const Plan& plan, const History& history) {
  return paragraphs_html(history.misfits, "warning") +
         wrapped("div", paragraphs_html(verdict(plan, history)), "advice") +
         paragraphs_html(history.warnings, "warning") + inference_html(plan, history) +
         (history.stages.empty() ? "" : element("h2", "The data by stage")) +
         table_html(history_table(plan, history)) + paragraphs_html(history.notes, "note");
}

std::string path_page(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  const std::string title = page_title("test", plan.study_source);
  std::string plots;
  for (const Plot& plot : path_plots(plan, history)) plots += figure_html(plot);
  return document(
      title, element("h1", title) + element("p", describe_problem(problem), "subtitle") +
                 answer_html(plan, history) +
                 (is_reduced(problem) ? element("p", describe_reduction(problem), "note") : "") +
                 wrapped("div", plots, "plots") + departures_html(history) +
                 element("h2", "The plan") + table_html(identity_table(plan)) +
                 source_html(plan.study_text));
}

}  // namespace multistage::workflow
