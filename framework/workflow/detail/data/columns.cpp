#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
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
    const Count line = layout_.header ? layout_.header->line : layout_.sample.front().line;
    throw InputError(fmt::format("{}: row {}: {}", source_, line, message));
  }

  std::optional<std::size_t> given(const std::optional<std::string>& name, const char* option) {
    if (!name) return std::nullopt;
    auto matches = matching([&](const std::string& heading) { return heading == *name; });
    if (matches.empty())
      matches = matching([&](auto& heading) { return fold(heading) == fold(*name); });
    const auto number = parse_whole(*name);
    if (matches.empty() && number && *number >= 1 && *number <= layout_.width)
      matches.push_back(*number - 1);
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

  std::optional<std::size_t> unasked(const std::vector<std::string>& usual, const char* option) {
    auto matches =
        matching([&](auto& heading) { return std::ranges::count(usual, fold(heading)) > 0; });
    std::erase_if(matches, [&](std::size_t column) { return is_taken(column); });
    return matches.empty() ? std::nullopt : std::optional(take(matches, option));
  }

  bool has(const std::string& name) const {
    return !matching([&](auto& heading) { return fold(heading) == name; }).empty();
  }

  /// The one column that is left. One with no heading holds row names, or nothing.
  std::optional<std::size_t> lone() const {
    std::vector<std::size_t> left;
    for (std::size_t column = 0; column < layout_.width; ++column) {
      const auto fills = [&](const DataRow& row) {
        return column < row.cells.size() && !row.cells[column].empty();
      };
      const bool row_names = layout_.header && column == 0 && layout_.width > 1;
      const bool used =
          !headings_[column].empty() || (!row_names && std::ranges::any_of(layout_.sample, fills));
      if ((used || layout_.width == 1) && !is_taken(column)) left.push_back(column);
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

}  // namespace

Columns find_columns(const Layout& layout, const DataOptions& options, const std::string& source) {
  ColumnFinder finder(layout, source);
  const bool no_stages = options.stage && fold(*options.stage) == "none" && !finder.has("none");
  Columns columns{.value = finder.given(options.value, "value"),
                  .stage = no_stages ? std::nullopt : finder.given(options.stage, "stage"),
                  .size = finder.given(options.size, "size"),
                  .sum = finder.given(options.sum, "sum")};
  if (!columns.stage) {
    const auto found =
        no_stages && !finder.has("stage") ? std::nullopt : finder.unasked({"stage"}, "stage");
    if (!no_stages) columns.stage = found;
  }
  if (columns.value) return columns;

  const bool has_totals = finder.has("sum") && (finder.has("size") || finder.has("n"));
  if (!columns.size && !columns.sum && has_totals && finder.has("value")) {
    finder.fail(
        fmt::format("there are columns both for observations and for stage totals; give {}, or {}",
                    spell_option("value", "value"), spell_option("sum", "sum")));
  }
  if (columns.size || columns.sum || (finder.has("sum") && !finder.has("value"))) {
    if (!columns.size) columns.size = finder.unasked({"size", "n"}, "size");
    if (!columns.sum) columns.sum = finder.unasked({"sum"}, "sum");
    if (columns.size && columns.sum) return columns;
    finder.fail(fmt::format(
        "a row for each stage needs its size and its sum; give {} with {}, or {} for single "
        "observations",
        spell_option(columns.size ? "sum" : "size"),
        layout.header ? either(finder.names()) : "a column's number", spell_option("value")));
  }
  columns.value = finder.unasked({"value"}, "value");
  if (!columns.value) columns.value = finder.lone();
  const bool are_sizes =
      columns.stage && !finder.has("value") && (finder.has("size") || finder.has("n"));
  if (!columns.value || are_sizes) ask_for_columns(finder, layout);
  return columns;
}

std::string describe_column(const Layout& layout, std::size_t column) {
  const bool headed = layout.header && column < layout.header->cells.size() &&
                      !layout.header->cells[column].empty();
  return "column " + (headed ? quote(layout.header->cells[column]) : std::to_string(column + 1));
}

}  // namespace multistage::workflow
