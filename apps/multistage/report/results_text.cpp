#include "report/results_text.hpp"

#include <fmt/format.h>

#include "compare/naming.hpp"
#include "report/comparison.hpp"
#include "report/wording.hpp"
#include "study/read_study.hpp"

namespace multistage::app {

std::string results_text(const std::vector<CaseResults>& cases, bool details,
                         const Terminal& terminal) {
  std::string text;
  const auto add_table = [&](const Table& table) {
    if (!table.rows.empty()) text += table_text(table, terminal) + '\n';
  };

  std::string last_problem;
  for (const CaseResults& results : cases) {
    const Case& setting = *results.setting;
    if (const std::string problem = describe_problem(setting.problem); problem != last_problem) {
      text += heading_text(problem, terminal) + (setting.swept.empty() ? "" : "\n");
      last_problem = problem;
    }
    if (!setting.swept.empty()) text += heading_text(describe_case(setting.swept), terminal);
    text += paragraph_text(describe_costs(setting.problem), terminal) + '\n';
    add_table(summary_table(results));
    add_table(simulation_table(results));
    const auto remarks = optimality_remarks(results);
    for (const std::string& remark : remarks) text += paragraph_text(remark, terminal);
    if (!remarks.empty()) text += '\n';
    add_table(behaviour_table(results, {.hypotheses = details, .curve = true}));
    if (details) add_table(distribution_table(results));
  }

  auto legend = table_legend(cases, details);
  if (!details) legend.emplace_back("--details adds the figures under each hypothesis.");
  return text + paragraph_text(fmt::to_string(fmt::join(legend, " ")), terminal);
}

}  // namespace multistage::app
