#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/version.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/compare/plot_figures.hpp>
#include <multistage/workflow/detail/explain/words.hpp>
#include <multistage/workflow/detail/html/decision_table.hpp>
#include <multistage/workflow/detail/html/looks_page.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/pages.hpp>
#include <multistage/workflow/detail/html/performance_plots.hpp>
#include <multistage/workflow/detail/html/recommendation.hpp>
#include <multistage/workflow/detail/html/rule_plots.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// Of a longer sweep, only the first, middle and last cases are shown in full.
constexpr std::size_t max_detailed_cases = 4;

constexpr TableRoom room_in_study{.rows = 6, .longest_row = 150, .entries = 100};
constexpr TableRoom room_in_design{.rows = 300, .longest_row = 400, .entries = 2000};

std::string plots_html(const std::vector<Plot>& plots) {
  std::string html;
  for (const Plot& plot : plots) html += figure_html(plot);
  return html.empty() ? "" : wrapped("div", html, "plots");
}

std::string advice_html(const CaseResults& results) {
  return wrapped("div", paragraphs_html(recommendation(results)), "advice");
}

std::string comparison_html(const CaseResults& results) {
  return element("h3", "The policies compared") + table_html(summary_table(results)) +
         table_html(simulation_table(results)) + paragraphs_html(optimality_remarks(results)) +
         element("p", fmt::to_string(fmt::join(table_legend({&results, 1}, true), " ")), "note") +
         paragraphs_html(warnings_of(results), "warning") +
         element("h4", "Under each distribution") +
         table_html(characteristics_table(results, {.hypotheses = true})) +
         table_html(guesses_table(results)) + element("h4", "How long the tests take") +
         table_html(distribution_table(results));
}

std::string assumptions_html(const Problem& problem) {
  if (is_reduced(problem)) {
    return element("h3", "Assumptions") +
           element("p",
                   "The observations of each arm are independent and alike, and each stage's "
                   "results are known before the next is sized. " +
                       describe_reduction(problem) + " " + describe_costs(problem));
  }
  const Explanation explanation = explain(problem);
  std::string text = fmt::format(
      "The observations are independent and alike, from the {} family, and each stage's results "
      "are known before the next is sized. {}",
      problem.model->name(), describe_costs(problem));
  if (problem.goal == Goal::decide) {
    std::vector<std::string> priors;
    for (const Hypothesis& h : problem.hypotheses)
      priors.push_back(fmt::format("{} for {}", plain(h.prior, 4), h.name));
    text += fmt::format(" Exactly one of the hypotheses is true, with prior probabilities {}.",
                        listed(priors));
  }
  return element("h3", "Assumptions and lattice check") + element("p", text) +
         paragraphs_html(lattice_paragraphs(problem, explanation)) +
         table_html(pair_table(problem, explanation)) +
         element("p",
                 "The symbols and conditions are those of Bartroff (2007), Asymptotically optimal "
                 "multistage tests of simple hypotheses. For more, see " +
                     spell_command("explain") + ".",
                 "note");
}

std::string case_html(const CaseResults& results, TableRoom room) {
  return plots_html(case_plots(results)) + comparison_html(results) + looks_html(results) +
         decision_table_html(results.results[results.recommended], room) +
         assumptions_html(both_sides(results.setting->problem));
}

std::string reproduction_html(const Study& study, const std::string& action) {
  std::string text =
      fmt::format("Save the study below and, with multistage {}, {}.", program_version(), action);
  if (const auto& simulation = study.cases.front().simulation) {
    text += fmt::format(
        " Simulation uses the seed {}, and gives the same figures on any number of threads.",
        simulation->seed);
  } else {
    text += " No seed is needed: every run gives the same figures.";
  }
  return element("h2", "To reproduce this") + element("p", text) + source_html(study.text);
}

std::string title_html(const std::string& title, const CaseResults& results) {
  return element("h1", title) +
         element("p", describe_problem(results.setting->problem), "subtitle");
}

}  // namespace

std::vector<Plot> case_plots(const CaseResults& results) {
  std::vector<Plot> plots;
  const bool has_fixed_looks =
      results.results[results.recommended].design.policy->traits().looks > 0;
  if (auto plot = has_fixed_looks ? std::nullopt : stage_size_plot(results))
    plots.push_back(std::move(*plot));
  if (auto plot = boundary_plot(results)) plots.push_back(std::move(*plot));
  if (results.setting->problem.hypotheses.size() > 2)
    plots.push_back(region_plot(results.results[results.recommended]));
  std::vector<Plot> halves = curve_plots(results);
  halves.push_back(risk_plot(results));
  halves.back().wide = halves.size() % 2 == 1;
  for (const auto& more : {halves, distribution_plots(results)})
    plots.insert(plots.end(), more.begin(), more.end());
  return plots;
}

Table sweep_table(const std::vector<CaseResults>& cases) {
  Table table{.label_columns = cases.front().setting->swept.size() + 1};
  for (const CaseResults& results : cases) {
    const Result& result = results.results[results.recommended];
    table.start_row();
    for (const auto& [path, value] : results.setting->swept) table.set("", path, plain(value, 10));
    put_summary(table, result, result.performance());
  }
  return table;
}

std::string study_page(const Study& study, const std::vector<CaseResults>& cases) {
  const bool all = cases.size() <= max_detailed_cases;
  const auto detailed = extend_for_plots(
      all ? cases : std::vector{cases.front(), cases[cases.size() / 2], cases.back()});
  const std::string title = page_title("study", study.source);
  std::string html = title_html(title, cases.front()) + paragraphs_html(study.notes, "warning");
  for (const CaseResults& results : detailed) {
    if (cases.size() > 1) html += element("h2", describe_case(results.setting->swept));
    html += advice_html(results);
    if (cases.size() > 1 && &results == &detailed.front()) {
      html += element(
          "p", fmt::format("This is the first of {} cases. The whole sweep comes next, then {}.",
                           cases.size(),
                           all ? "each case in full" : "the first, middle and last cases in full"));
      html += element("h2", "The sweep") + plots_html(sweep_plots(cases)) +
              table_html(sweep_table(cases)) +
              element("h2", describe_case(results.setting->swept) + ", in full");
    }
    html += case_html(results, room_in_study);
  }
  return document(title,
                  html + reproduction_html(study, "run " + spell_command("study") + " on it"));
}

std::string design_page(const Study& study, const Case& setting, const PolicyEntry& entry,
                        const Design& design) {
  const auto alone = std::make_shared<Case>(setting);
  alone->policies = {entry};
  const CaseResults results = extend_for_plots({{alone, alone->curve, {{entry, design}}}}).front();
  const std::string title = page_title("design", study.source);
  const std::string swept =
      setting.swept.empty() ? "" : element("p", describe_case(setting.swept), "subtitle");
  return document(
      title, title_html(title, results) + swept + advice_html(results) +
                 case_html(results, room_in_design) +
                 reproduction_html(study, "run " + spell_command("design") + " on it for the " +
                                              name_in_study(setting, entry)));
}

}  // namespace multistage::workflow
