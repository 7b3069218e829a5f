#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/csv_fields.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::workflow {

std::string to_csv(const Plan& plan, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  constexpr std::size_t max_ranges = 2'000'000;
  auto table =
      plan.policy ? whole_decision_table(plan.problem, *plan.policy, max_ranges) : std::nullopt;
  if (!table) {
    throw InputError(
        fmt::format("this test has no table of {} ranges or fewer, since it has no greatest size "
                    "or no one number sums up its data; "
                    "ask {} after each stage, or use 'optimal' with max_stages or multiple_of",
                    max_ranges, spell_command("next")));
  }
  number_branches(*table);
  const char* const scale = scale_name(plan.problem, table->scale);
  const auto if_known = [](Count count) { return count > 0 ? std::to_string(count) : ""; };
  std::string text =
      "stages,observations,branch,scale,from,to,action,next_stage,next_branch,decision\n";
  text += fmt::format("0,0,0,{},-Inf,Inf,continue,{},{},\n", scale, table->first_stage,
                      table->first_memory);
  for (const DecisionTable::Row& row : table->rows) {
    for (const auto& [from, to, action] : row.entries) {
      text += fmt::format("{},{},{},{},{},{},", if_known(row.stages), if_known(row.observations),
                          row.memory, scale, csv_number(from), csv_number(to));
      if (!action.stops()) {
        text += fmt::format("continue,{},{},\n", action.size, action.memory);
      } else {
        text +=
            "stop,,," +
            (has_likelihoods(plan.problem) ? csv_text(plan.problem.hypotheses[action.decision].name)
                                           : "") +
            '\n';
      }
    }
  }
  return text;
}

}  // namespace multistage::workflow
