#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/selection.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// From headings such as "Arm", "treatment group" or "lot_no".
std::optional<GroupColumn::Kind> kind_of_group(const std::string& heading) {
  std::string name = fold(heading);
  std::ranges::replace(name, '.', '_');
  while (name.ends_with('_') || name.ends_with('#')) name.pop_back();
  for (const std::string_view ending : {"_id", "_no", "_nr", "_number", "_name", "_code"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  for (const std::string_view beginning :
       {"treatment_", "study_", "test_", "experiment_", "exp_", "ab_", "dose_"}) {
    if (name.starts_with(beginning))
      name = name.ends_with("group") ? "arm" : name.substr(beginning.size());
  }
  constexpr std::array arms{"arm",     "armcd",     "treatment", "trt",     "trt01p",   "trt01a",
                            "variant", "variation", "bucket",    "version", "condition"};
  if (std::ranges::find(arms, name) != arms.end()) return GroupColumn::Kind::arm;
  if (name == "group" || name == "grp" || name == "cohort") return GroupColumn::Kind::group;
  if (name == "lot") return GroupColumn::Kind::lot;
  return std::nullopt;
}

}  // namespace

std::set<Count> row_numbers(const std::optional<std::string>& list, const char* option) {
  std::set<Count> numbers;
  for (const std::string& item : list ? list_items(*list) : std::vector<std::string>()) {
    const auto number = parse_whole(item);
    if (!number || *number < 1 || *number > 1e15)
      throw InputError(fmt::format("{} has {}, but must be the numbers of rows, such as 5 or 5,12",
                                   spell_option(option), quote(item)));
    numbers.insert(static_cast<Count>(*number));
  }
  return numbers;
}

RowSelection::RowSelection(const Layout& layout, const DataOptions& options,
                           const std::string& source)
    : skipped_rows_(row_numbers(options.skip, "skip")) {
  std::map<std::size_t, std::array<std::vector<std::string>, 2>> values;
  std::map<std::size_t, std::string> names;
  for (const std::string& condition : options.where) {
    const std::size_t sign = condition.find('=');
    const bool is_negated = sign != std::string::npos && sign > 0 && condition[sign - 1] == '!';
    if (sign == std::string::npos || sign == (is_negated ? 1U : 0U))
      throw InputError(fmt::format("{} is {}, but must be COLUMN=VALUE or COLUMN!=VALUE",
                                   spell_option("where"), quote(condition)));
    const std::string name(trim(condition.substr(0, sign - (is_negated ? 1 : 0))));
    const std::size_t column = column_named(layout, name, "where", source);
    names[column] = name;
    values[column][is_negated ? 1 : 0].emplace_back(trim(condition.substr(sign + 1)));
  }
  for (const auto& [column, lists] : values)
    conditions_.push_back({column, names[column], WordList(lists[0]), WordList(lists[1])});
}

bool RowSelection::admits(const DataRow& row, const std::string& source) {
  if (skipped_rows_.contains(row.line)) {
    ++skipped_;
    return false;
  }
  bool fits_all = true;
  for (Condition& condition : conditions_) {
    const std::string& cell = cell_of(row, condition.column);
    if (cell.empty() && !condition.wanted.contains(cell) && !condition.unwanted.contains(cell)) {
      throw InputError(fmt::format(
          "{}: row {}, column {}: the cell is empty, as under a merged cell, so {} cannot tell "
          "whether to use the row; fill it in, or to leave out such rows add {}",
          source, row.line, condition.column + 1, spell_option("where"),
          spell_option("where", condition.name + "!=")));
    }
    const bool fits = (condition.wanted.empty() || condition.wanted.contains(cell)) &&
                      !condition.unwanted.contains(cell);
    constexpr std::size_t max_remembered = 20;
    if (!fits && condition.others.size() < max_remembered) condition.others.insert(cell);
    condition.has_fitted = condition.has_fitted || fits;
    fits_all = fits_all && fits;
  }
  unselected_ += fits_all ? 0 : 1;
  return fits_all;
}

bool RowSelection::selects_by(std::size_t column) const {
  return std::ranges::any_of(conditions_, [&](const Condition& condition) {
    return condition.column == column && !condition.wanted.empty();
  });
}

void RowSelection::report(const Layout& layout, const std::string& source,
                          std::vector<std::string>& notes) const {
  for (const Condition& condition : conditions_) {
    const std::vector<std::string> others(condition.others.begin(), condition.others.end());
    if (others.empty()) continue;
    const std::string column = describe_column(layout, condition.column);
    if (!condition.has_fitted)
      throw InputError(fmt::format("{}: no row fits {} in {}, which has {}; give one of those",
                                   source, spell_option("where"), column, either(others)));
    notes.push_back(fmt::format("left out the rows with {} in {}", either(others), column));
  }
  if (unselected_ > 0)
    notes.push_back(
        fmt::format("{} left out {} in all", spell_option("where"), counted(unselected_, "row")));
  if (!skipped_rows_.empty())
    notes.push_back(fmt::format("{} left out {}", spell_option("skip"), counted(skipped_, "row")));
}

void GroupColumn::see(const DataRow& row) {
  const std::string& cell = cell_of(row, column);
  has_changed = false;
  // A merged cell is empty but for its first row.
  if (cell == latest || cell.empty()) return;
  has_changed = !latest.empty() && fold(cell) != fold(latest);
  if (first.empty()) first = cell;
  if (has_changed && second.empty()) second = cell;
  latest = cell;
}

std::vector<GroupColumn> find_group_columns(const Layout& layout, const Columns& columns,
                                            const RowSelection& selection,
                                            const DataOptions& options, const std::string& source) {
  std::set<std::size_t> pooled;
  for (const std::string& name :
       options.pool ? list_items(*options.pool) : std::vector<std::string>())
    pooled.insert(column_named(layout, name, "pool", source));
  std::vector<GroupColumn> groups;
  for (std::size_t column = 0; layout.header && column < layout.width; ++column) {
    const std::string& heading = layout.header->cells[column];
    const auto kind = kind_of_group(heading);
    if (kind && !columns.uses(column) && !selection.selects_by(column) && !pooled.contains(column))
      groups.push_back({column, *kind, heading});
  }
  return groups;
}

}  // namespace multistage::workflow
