#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include <multistage/workflow/detail/html/decision_table.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

struct Line {
  std::string range;
  std::string action;
  std::string colour;
};

/// A line for each entry; or, if `brief`, for each decision and each run of entries that continue.
std::vector<Line> lines_of(const Problem& problem, const DecisionTable::Row& row,
                           DecisionTable::Scale scale, bool brief) {
  const int decimals = range_decimals(problem);
  const auto stops = [](const auto& entry) { return entry.action.stops(); };
  const auto size = [](const auto& entry) { return entry.action.size; };
  std::vector<Line> lines;
  for (auto first = row.entries.begin(); first != row.entries.end();) {
    const auto end =
        !brief || stops(*first) ? first + 1 : std::find_if(first, row.entries.end(), stops);
    const auto [least, most] = std::ranges::minmax_element(first, end, {}, size);
    lines.push_back({describe_range({first->from, (end - 1)->to, {}}, scale, decimals),
                     end - first == 1
                         ? describe_action(problem, first->action)
                         : fmt::format("take {} to {} more", size(*least), size(*most)),
                     stops(*first) ? pale_colour(first->action.decision) : "none"});
    first = end;
  }
  return lines;
}

/// In as many columns as fit, to be read down and then across.
std::string lines_html(const std::vector<Line>& lines) {
  std::size_t ranges = 0;
  std::size_t actions = 0;
  for (const Line& line : lines) {
    ranges = std::max(ranges, line.range.size());
    actions = std::max(actions, display_width(line.action));
  }
  std::string html;
  for (const Line& line : lines) {
    html += fmt::format(R"(<li style="background:{}"><b style="width:{}ch">{}</b> {}</li>)",
                        line.colour, ranges, escaped(line.range), escaped(line.action)) +
            '\n';
  }
  return fmt::format(R"(<ul class="rule" style="column-width:{}ch">{}</ul>)", ranges + actions + 2,
                     html) +
         '\n';
}

}  // namespace

std::string decision_table_html(const Result& result, TableRoom room) {
  const Problem& problem = result.design.problem;
  const std::string heading = element("h3", "Decision table of " + quote(result.entry.label));
  const auto table = numbered_table(problem, *result.design.policy, room.rows);
  if (!table) {
    return heading + element("p",
                             "No one number sums up these data, so there is no table. After each "
                             "stage, " +
                                 spell_command("next") + " says what to do.");
  }
  std::string rows;
  bool whole = table->complete;
  std::size_t entries = 0;
  for (const auto& row : table->rows) {
    const bool brief = row.entries.size() > room.longest_row;
    whole = whole && !brief && entries < room.entries;
    if (entries >= room.entries) break;
    const auto lines = lines_of(problem, row, table->scale, brief);
    rows += element("h4", describe_row(row)) + lines_html(lines);
    entries += lines.size();
  }
  std::string text = fmt::format("Take {}. After each stage look up {}.",
                                 counted(table->first_stage, "observation"),
                                 describe_scale(problem, table->scale));
  if (table->scale != DecisionTable::Scale::count) text += " A range includes its lower end.";
  if (!whole) {
    text += fmt::format(" This is an extract: {} with {} lists more, and {} answers at any point.",
                        spell_command("design"), spell_option("rows", "N"), spell_command("next"));
  }
  return heading + element("p", text) + rows;
}

}  // namespace multistage::workflow
