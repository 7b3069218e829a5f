#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "commands/choose.hpp"
#include "compare/naming.hpp"
#include "compare/run_study.hpp"
#include "html/pages.hpp"
#include "plan/plan_file.hpp"
#include "plan/table_text.hpp"
#include "report/comparison.hpp"
#include "report/wording.hpp"
#include "study/read_study.hpp"

namespace multistage::app {
namespace {

constexpr std::size_t most_table_rows = 100'000;
/// Unless asked, a table is given whole if it has this many rows; else only its likeliest.
constexpr std::size_t rows_of_whole_table = 100;
constexpr std::size_t rows_of_extract = 12;

std::optional<DecisionTable> table_of(const Plan& plan, std::optional<std::size_t> rows) {
  auto table = numbered_table(plan.problem, *plan.policy, rows.value_or(rows_of_whole_table));
  if (rows || !table || table->complete) return table;
  return numbered_table(plan.problem, *plan.policy, rows_of_extract);
}

std::string design_text(const CaseResults& results, const std::optional<DecisionTable>& table,
                        const Terminal& terminal) {
  const Problem& problem = results.setting->problem;
  std::string text = heading_text(describe_problem(problem), terminal);
  if (!results.setting->swept.empty())
    text += heading_text(describe_case(results.setting->swept), terminal);
  text += paragraph_text(describe_costs(problem), terminal) + '\n';
  text += table_text(summary_table(results), terminal) + '\n';
  for (const std::string& remark : optimality_remarks(results))
    text += paragraph_text(remark, terminal) + '\n';
  if (!table) {
    return text +
           paragraph_text(
               fmt::format(
                   "Take {} observations. No single number sums up these data, so there is no "
                   "decision table: after each stage, ask 'multistage next'.",
                   results.results.front().performance().first_stage),
               terminal);
  }
  text += table_text(problem, *table, terminal.width);
  if (table->complete) return text;
  return text + '\n' +
         paragraph_text(
             "These are the likeliest points of the test. --rows N lists more, and "
             "'multistage next' answers for any.",
             terminal);
}

int run(Invocation& invocation) {
  const auto rows = invocation.whole("--rows", 1, most_table_rows);
  Study study = read_study(*invocation.text("FILE"), invocation.registry());
  Case setting = choose_case(study, invocation);
  const PolicyEntry entry = setting.policies[choose_policy(setting, invocation)];
  setting.policies = {entry};
  setting.simulation.reset();
  study.cases = {setting};
  for (const std::string& note : study.notes) Invocation::warn(note);

  const CaseResults results = run_study(study).front();
  Design design = results.results.front().design;
  design.performance = results.results.front().performance();
  const Plan plan = make_plan(study, setting, entry, design);
  const auto table = table_of(plan, rows);
  const std::string text = plan_text(plan, design_json(design), table);
  const auto file = invocation.output("--output");
  if (file) file->write(text);
  if (const auto page = invocation.output("--html"))
    page->write(design_page(study, setting, entry, results.results.front().design));

  for (const std::string& warning : warnings_of(results)) Invocation::warn(warning);
  if (invocation.json()) {
    invocation.out() << text;
    return 0;
  }
  invocation.out() << design_text(results, table, Terminal::standard_output()) << '\n'
                   << (file ? fmt::format("The plan is in {}.\n", printable(file->name()))
                            : "No plan was saved: give -o PLAN.json for that.\n");
  return 0;
}

}  // namespace

Command design_command() {
  return {.name = "design",
          .summary = "Freeze one policy as a plan, and print its decision table",
          .options =
              {
                  {.name = "FILE",
                   .kind = Option::Kind::input_file,
                   .help = "The study",
                   .required = true},
                  {.name = "--output",
                   .kind = Option::Kind::output_file,
                   .help = "Write the plan here",
                   .placeholder = "PLAN",
                   .short_name = "-o"},
                  {.name = "--html",
                   .kind = Option::Kind::output_file,
                   .help = "Write a report with plots and the table, as one web page",
                   .placeholder = "F"},
                  policy_option(),
                  case_option(),
                  {.name = "--rows",
                   .help = "List at most N points of the test in the decision table",
                   .placeholder = "N"},
              },
          .examples = {"multistage design trial.yaml -o plan.json",
                       "multistage design trial.yaml --policy fixed -o plan.json"},
          .computes = true,
          .run = run};
}

}  // namespace multistage::app
