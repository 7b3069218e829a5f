#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>

namespace multistage::workflow {

std::string to_text(const StudyResults& compared, const TextStyle& style) {
  const std::vector<CaseResults>& cases = compared.cases;
  std::string text;
  const auto add_table = [&](const Table& table) {
    if (!table.rows.empty()) text += table_text(table, style) + '\n';
  };

  std::string last_problem;
  for (const CaseResults& results : cases) {
    const Case& setting = *results.setting;
    if (const std::string problem = describe_problem(setting.problem); problem != last_problem) {
      text += heading_text(problem, style) + (setting.swept.empty() ? "" : "\n");
      last_problem = problem;
    }
    if (!setting.swept.empty()) text += heading_text(describe_case(setting.swept), style);
    text += paragraph_text(describe_costs(setting.problem), style) + '\n';
    add_table(summary_table(results));
    add_table(simulation_table(results));
    const auto remarks = optimality_remarks(results);
    for (const std::string& remark : remarks) text += paragraph_text(remark, style);
    if (!remarks.empty()) text += '\n';
    add_table(characteristics_table(results, {.hypotheses = true, .curve = true}));
    add_table(guesses_table(results));
    add_table(distribution_table(results));
    for (const Result& result : results.results) {
      const auto sheet = look_sheet(result.design);
      if (!sheet) continue;
      text += heading_text("The looks of " + result.entry.label, style);
      add_table(bounds_table(result.design, *sheet));
      add_table(spending_table(result.design, *sheet));
    }
  }

  const auto legend = table_legend(cases, true);
  return text + paragraph_text(fmt::to_string(fmt::join(legend, " ")), style);
}

}  // namespace multistage::workflow
