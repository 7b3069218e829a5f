#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include <multistage/model/sides.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/table.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t rows_of_whole_table = 100;
constexpr std::size_t rows_of_extract = 12;

using Scale = DecisionTable::Scale;

/// A policy with a memory can have two rows for one point; they are told apart by a branch number.
std::string branch(std::uint64_t memory) {
  return memory == 0 ? "" : fmt::format(" [branch {}]", memory);
}

/// One row's entries, in columns.
std::string row_text(const Problem& problem, const DecisionTable::Row& row, Scale scale,
                     int decimals, std::size_t width) {
  std::vector<std::string> cells;
  std::size_t range_width = 0;
  std::size_t cell_width = 0;
  for (const auto& entry : row.entries)
    range_width = std::max(range_width, describe_range(entry, scale, decimals).size());
  for (const auto& entry : row.entries) {
    cells.push_back(fmt::format("  {:>{}}  {}", describe_range(entry, scale, decimals), range_width,
                                printable(describe_action(problem, entry.action))));
    cell_width = std::max(cell_width, display_width(cells.back()) + 2);
  }
  // Down, then across; a short row is easiest to follow as one column.
  constexpr std::size_t short_row = 8;
  const std::size_t columns =
      cells.size() <= short_row ? 1 : std::max<std::size_t>(width / cell_width, 1);
  const std::size_t lines = (cells.size() + columns - 1) / columns;
  std::string text;
  for (std::size_t line = 0; line < lines; ++line) {
    for (std::size_t i = line; i < cells.size(); i += lines) {
      text += cells[i];
      if (i + lines < cells.size()) text.append(cell_width - display_width(cells[i]), ' ');
    }
    text += '\n';
  }
  return text;
}

}  // namespace

void number_branches(DecisionTable& table) {
  std::map<std::uint64_t, std::uint64_t> numbers{{0, 0}};
  const auto number = [&](std::uint64_t& memory) {
    memory = numbers.emplace(memory, numbers.size()).first->second;
  };
  number(table.first_memory);
  for (auto& row : table.rows) {
    number(row.memory);
    for (auto& entry : row.entries) number(entry.action.memory);
  }
}

std::optional<DecisionTable> numbered_table(const Problem& problem, const TestPolicy& policy,
                                            std::size_t max_rows) {
  auto table = decision_table(problem, policy, max_rows);
  if (table) number_branches(*table);
  return table;
}

const char* scale_name(const Problem& problem, Scale scale) {
  if (is_reduced(problem) && scale == Scale::sum) return "score";
  constexpr std::array names{"count", "sum", "log_ratio"};
  return names[static_cast<std::size_t>(scale)];
}

std::string describe_scale(const Problem& problem, Scale scale) {
  if (scale == Scale::log_ratio) {
    return fmt::format("the log-likelihood ratio of {} to {} over all observations so far",
                       problem.hypotheses[1].name, problem.hypotheses[0].name);
  }
  if (is_reduced(problem)) return describe_score(problem);
  const bool binary =
      problem.model->support(problem.hypotheses[0].parameters) == Support{true, 0, 1};
  return binary ? "the number of 1s so far" : "the sum of all observations so far";
}

std::string describe_row(const DecisionTable::Row& row) {
  const std::string taken = counted(row.observations, "observation");
  if (row.stages > 0)
    return fmt::format("After stage {} ({}){}", row.stages, taken, branch(row.memory));
  return fmt::format("After {}{}", row.observations > 0 ? taken : "any stage", branch(row.memory));
}

int range_decimals(const Problem& problem) {
  const Statistic statistic(problem);
  const double slope = statistic.on_sum() ? std::abs(statistic.on_sum()->slope) : 1;
  // A crossing has no likelihood, and is measured in hundredths of its boundary.
  const double steepness =
      problem.goal == Goal::cross ? 100 / problem.boundary : slope * statistic.steepness();
  return std::clamp(std::ceil(3 + std::log10(steepness)), 0.0, 300.0);
}

std::string describe_range(const DecisionTable::Entry& entry, Scale scale, int decimals) {
  const auto edge = [&](double value) { return fmt::format("{:.{}f}", value, decimals); };
  if (std::isinf(entry.from) && std::isinf(entry.to)) return "any";
  if (scale == Scale::count) {
    if (std::isinf(entry.from)) return fmt::format("{:.0f} or less", entry.to);
    if (std::isinf(entry.to)) return fmt::format("{:.0f} or more", entry.from);
    if (entry.from == entry.to) return fmt::format("{:.0f}", entry.from);
    return fmt::format("{:.0f}{}{:.0f}", entry.from, entry.from < 0 ? " to " : "-", entry.to);
  }
  if (std::isinf(entry.from)) return "below " + edge(entry.to);
  return edge(entry.from) + (std::isinf(entry.to) ? " or more" : " to " + edge(entry.to));
}

std::string describe_action(const Problem& problem, const Action& action) {
  if (!action.stops()) return fmt::format("take {} more{}", action.size, branch(action.memory));
  return problem.goal == Goal::cross ? "stop"
                                     : "accept " + problem.hypotheses[action.decision].name;
}

std::string table_text(const Problem& problem, const DecisionTable& table, std::size_t width) {
  std::string text =
      paragraph_text(fmt::format("Take {}{}. After each stage look up {}.",
                                 describe_size(problem, table.first_stage),
                                 branch(table.first_memory), describe_scale(problem, table.scale)),
                     {width});
  if (table.scale != Scale::count) text += "A range includes its lower end.\n";
  const int decimals = range_decimals(problem);
  for (const auto& row : table.rows) {
    text += fmt::format("\n{}:\n{}", describe_row(row),
                        row_text(problem, row, table.scale, decimals, width));
  }
  return text;
}

std::optional<DecisionTable> table_of(const Plan& plan, std::optional<std::size_t> rows) {
  auto table = numbered_table(plan.problem, *plan.policy, rows.value_or(rows_of_whole_table));
  if (rows || !table || table->complete) return table;
  return numbered_table(plan.problem, *plan.policy, rows_of_extract);
}

std::string decisions_text(const Plan& plan, const std::optional<DecisionTable>& table,
                           const TextStyle& style) {
  if (!table) {
    return paragraph_text(
        fmt::format("Take {} observations. No single number sums up these data, so there is no "
                    "decision table: after each stage, ask {}.",
                    first_action(*plan.policy, both_sides(plan.problem).hypotheses.size()).size,
                    spell_command("next")),
        style);
  }
  std::string text = table_text(plan.problem, *table, style.width);
  if (table->complete) return text;
  return text + '\n' +
         paragraph_text(fmt::format("These are the likeliest points of the test. {} lists more, "
                                    "and {} answers for any.",
                                    spell_option("rows", "N"), spell_command("next")),
                        style);
}

}  // namespace multistage::workflow
