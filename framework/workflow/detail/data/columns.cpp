#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/columns.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// The columns of a file, each to be given at most one role.
class ColumnFinder {
 public:
  ColumnFinder(const Layout& layout, const std::string& source) : layout_(layout), source_(source) {
    if (layout.header) headings_ = layout.header->cells;
    headings_.resize(layout.width);
  }

  [[noreturn]] void fail(const std::string& message) const {
    const Count line = layout_.header           ? layout_.header->line
                       : layout_.sample.empty() ? 1
                                                : layout_.sample.front().line;
    throw InputError(fmt::format("{}: row {}: {}", source_, line, message));
  }

  std::optional<std::size_t> given(const std::optional<std::string>& name, const char* option,
                                   bool prefers_number = false) {
    if (!name) return std::nullopt;
    auto matches = matching([&](const std::string& heading) { return heading == *name; });
    if (matches.empty())
      matches = matching([&](auto& heading) { return fold(heading) == fold(*name); });
    const auto number = parse_whole(*name);
    if ((matches.empty() || prefers_number) && number && *number >= 1 && *number <= layout_.width)
      matches = {static_cast<std::size_t>(*number - 1)};
    if (matches.empty()) {
      fail(fmt::format(
          "{} is {}, but there is no such column; {}", spell_option(option), quote(*name),
          layout_.header ? suggest(*name, names())
                         : fmt::format("the file has no header, so give a number from 1 to {}",
                                       layout_.width)));
    }
    if (is_taken(matches.front())) {
      fail(fmt::format("{} names {}, as another option does; give each its own",
                       spell_option(option), describe_column(layout_, matches.front())));
    }
    return take(matches, option);
  }

  /// One column, if the text is its heading; otherwise a list of them.
  std::vector<std::size_t> listed(const std::optional<std::string>& list, const char* option) {
    if (!list) return {};
    const auto items = has(fold(*list)) ? std::vector{*list} : list_items(*list);
    // Columns that are headed 1, 2, 3 are meant by those headings only if all of the list are.
    const bool are_headings =
        std::ranges::all_of(items, [&](auto& item) { return has(fold(item)); });
    std::vector<std::size_t> columns;
    columns.reserve(items.size());
    for (const std::string& item : items) columns.push_back(*given(item, option, !are_headings));
    return columns;
  }

  bool says_none(const std::optional<std::string>& name) const {
    return name && fold(*name) == "none" && !has("none");
  }

  std::optional<std::size_t> unasked(const std::vector<std::string>& usual, const char* option) {
    auto matches =
        matching([&](auto& heading) { return std::ranges::count(usual, fold(heading)) > 0; });
    std::erase_if(matches, [&](std::size_t column) { return is_taken(column); });
    return matches.empty() ? std::nullopt : std::optional(take(matches, option));
  }

  bool has(const std::string& name) const {
    return !matching([&](auto& heading) { return fold(heading) == name; }).empty();
  }

  /// The one column that is left, apart from any that is empty or holds the names of the rows.
  std::optional<std::size_t> lone() const {
    std::vector<std::size_t> left;
    for (std::size_t column = 0; column < layout_.width; ++column) {
      const auto fills = [&](const DataRow& row) {
        return column < row.cells.size() && !row.cells[column].empty();
      };
      const bool row_names = layout_.header && column == 0 && layout_.width > 1;
      const bool used =
          !headings_[column].empty() || (!row_names && std::ranges::any_of(layout_.sample, fills));
      if (((used && !is_index(column)) || layout_.width == 1) && !is_taken(column))
        left.push_back(column);
    }
    return left.size() == 1 ? std::optional(left.front()) : std::nullopt;
  }

  std::vector<std::string> names() const {
    std::vector<std::string> named = headings_;
    std::erase(named, "");
    return named;
  }

 private:
  template <class Test>
  std::vector<std::size_t> matching(Test test) const {
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      if (!headings_[i].empty() && test(headings_[i])) columns.push_back(i);
    }
    return columns;
  }

  /// As R and pandas head their row names once they have read them back.
  bool is_index(std::size_t column) const {
    const std::string& heading = headings_[column];
    if (heading.starts_with("Unnamed: ") || heading.starts_with("...") || heading == "level_0")
      return true;
    double last = -1;
    const auto rises = [&](const DataRow& row) {
      const auto number = column < row.cells.size() ? parse_whole(row.cells[column]) : std::nullopt;
      return number && *number > std::exchange(last, *number);
    };
    return (heading == "index" || (heading == "X" && column <= 1)) &&
           std::ranges::all_of(layout_.sample, rises);
  }

  bool is_taken(std::size_t column) const { return std::ranges::count(taken_, column) > 0; }

  std::size_t take(const std::vector<std::size_t>& matches, const char* option) {
    if (matches.size() > 1) {
      fail(fmt::format(
          "columns {} ({}) and {} ({}) could both be meant; choose one by its number, as in {}",
          matches[0] + 1, quote(headings_[matches[0]]), matches[1] + 1,
          quote(headings_[matches[1]]), spell_option(option, std::to_string(matches[0] + 1))));
    }
    return taken_.emplace_back(matches.front());
  }

  const Layout& layout_;
  const std::string& source_;
  std::vector<std::string> headings_;
  std::vector<std::size_t> taken_;
};

[[noreturn]] void ask_for_columns(const ColumnFinder& finder, const Layout& layout) {
  if (layout.header) {
    finder.fail(fmt::format(
        "it is not clear which column holds the data; give {}, or {} and {}, with {}",
        spell_option("value"), spell_option("size"), spell_option("sum"), either(finder.names())));
  }
  const bool could_be_decimals = layout.delimiter == ',' && layout.width == 2;
  finder.fail(fmt::format(
      "there are {} and no header; put each observation on its own line, add a header, or "
      "give a column's number, as in {}{}",
      counted(layout.width, "column"), spell_option("value", std::to_string(layout.width)),
      could_be_decimals ? ". If these are decimal commas, give " + spell_option("decimal", "comma")
                        : ""));
}

void find_needed(ColumnFinder& finder, const ColumnsNeeded& needed, const DataOptions& options,
                 Columns& columns) {
  const auto ask = [&](const char* what, const char* option) {
    finder.fail(fmt::format(
        "the plan needs the column that says {}; give {}{}", what, spell_option(option),
        finder.names().empty() ? " with its number" : ", with " + either(finder.names())));
  };
  for (const char* usual : {"arm", "variant", "group", "treatment"}) {
    if (needed.arm && !columns.arm) columns.arm = finder.unasked({usual}, "arm");
  }
  if (needed.arm && !columns.arm) ask("which arm a row is of", "arm");
  if (needed.sd && !columns.sd && columns.values.empty()) columns.sd = finder.unasked({"sd"}, "sd");
  if (!needed.event) return;
  if (!options.event) columns.event = finder.unasked({"event"}, "event");
  if (!options.event && !columns.event) ask("whether a time ended in the event", "event");
  if (const auto time = columns.values.empty() ? finder.unasked({"time"}, "value") : std::nullopt)
    columns.values = {*time};
  if (!options.stage) columns.stage = finder.unasked({"look"}, "stage");
}

/// Completes what the user has named of a stage's size and sum.
void find_summaries(ColumnFinder& finder, const Layout& layout, Columns& columns) {
  const auto has_sum = [&] {
    return columns.sum || columns.mean || (columns.failures && columns.size);
  };
  if (!has_sum()) columns.sum = finder.unasked({"sum"}, "sum");
  if (!columns.size && !(columns.failures && columns.sum))
    columns.size = finder.unasked({"size", "n"}, "size");
  if (!has_sum()) columns.mean = finder.unasked({"mean"}, "mean");
  if (has_sum() && (columns.size || (columns.failures && columns.sum))) return;
  finder.fail(fmt::format(
      "a row for each stage needs its size and its sum; give {} with {}, or {} for single "
      "observations",
      columns.size       ? spell_option("sum") + " or " + spell_option("mean")
      : columns.failures ? spell_option("sum")
                         : spell_option("size") + " or " + spell_option("failures"),
      layout.header ? either(finder.names()) : "a column's number", spell_option("value")));
}

}  // namespace

std::vector<std::size_t> Columns::of_data() const {
  std::vector<std::size_t> all = values;
  all.insert(all.end(), counts.begin(), counts.end());
  for (const auto& column : {size, sum, mean, failures, event}) {
    if (column) all.push_back(*column);
  }
  return all;
}

bool Columns::uses(std::size_t column) const {
  return column == stage || column == arm || column == sd ||
         std::ranges::count(of_data(), column) > 0;
}

std::size_t column_named(const Layout& layout, const std::string& name, const char* option,
                         const std::string& source) {
  return *ColumnFinder(layout, source).given(name, option);
}

Columns find_columns(const Layout& layout, const DataOptions& options, const ColumnsNeeded& needed,
                     const std::string& source) {
  ColumnFinder finder(layout, source);
  const bool by_plan = options.stage && fold(*options.stage) == "plan" && !finder.has("plan");
  const bool no_stages = by_plan || finder.says_none(options.stage);
  Columns columns{
      .values = finder.listed(options.value, "value"),
      .counts = finder.listed(options.counts, "counts"),
      .stage = no_stages ? std::nullopt : finder.given(options.stage, "stage"),
      .size = finder.says_none(options.size) ? std::nullopt : finder.given(options.size, "size"),
      .sum = finder.given(options.sum, "sum"),
      .mean = finder.given(options.mean, "mean"),
      .sd = finder.given(options.sd, "sd"),
      .failures = finder.given(options.failures, "failures"),
      .event =
          finder.says_none(options.event) ? std::nullopt : finder.given(options.event, "event")};
  columns.plan_cuts_stages = by_plan;
  columns.arm = finder.given(options.arm, "arm");
  find_needed(finder, needed, options, columns);
  if (!columns.stage) {
    const auto found = finder.unasked({"stage"}, "stage");
    if (!no_stages) columns.stage = found;
    columns.stage_is_guessed = columns.stage.has_value();
  }
  if (!columns.values.empty() || !columns.counts.empty()) return columns;

  const bool has_size = finder.has("size") || finder.has("n");
  const bool names_summary = columns.size || columns.sum || columns.mean || columns.failures;
  if (!names_summary && finder.has("sum") && has_size && finder.has("value")) {
    finder.fail(
        fmt::format("there are columns both for observations and for stage totals; give {}, or {}",
                    spell_option("value", "value"), spell_option("sum", "sum")));
  }
  if (names_summary || (!columns.event && !finder.has("value") &&
                        (finder.has("sum") || (has_size && finder.has("mean"))))) {
    find_summaries(finder, layout, columns);
    return columns;
  }
  // What selects or groups the rows is not what they measure.
  for (const std::string& condition : options.where)
    finder.unasked({fold(condition.substr(0, condition.find_first_of("!=")))}, "where");
  for (const std::string& name :
       options.pool ? list_items(*options.pool) : std::vector<std::string>())
    finder.unasked({fold(name)}, "pool");
  auto value = finder.unasked({"value"}, "value");
  if (!value) value = finder.lone();
  const bool are_sizes = columns.stage && !finder.has("value") && has_size;
  if (!value || are_sizes) ask_for_columns(finder, layout);
  columns.values = {*value};
  return columns;
}

std::string describe_column(const Layout& layout, std::size_t column) {
  const bool headed = layout.header && column < layout.header->cells.size() &&
                      !layout.header->cells[column].empty();
  return "column " + (headed ? quote(layout.header->cells[column]) : std::to_string(column + 1));
}

}  // namespace multistage::workflow
