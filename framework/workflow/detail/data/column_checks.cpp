#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/column_checks.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

bool tells_of_survival(const std::string& heading) {
  constexpr std::array parts{"cens", "cnsr", "surviv", "suspen", "running", "alive", "working"};
  return heading == "ok" || std::ranges::any_of(parts, [&](const char* part) {
           return heading.find(part) != std::string::npos;
         });
}

bool may_hold_events(const Layout& layout, std::size_t column) {
  constexpr std::array headings{"event", "failed", "failure", "fail", "status",
                                "state", "died",   "dead",    "f/s",  "delta"};
  const std::string heading = fold(layout.header->cells[column]);
  const auto tells_so = [&](const DataRow& row) {
    return tells_of_survival(fold(cell_of(row, column)));
  };
  return tells_of_survival(heading) || std::ranges::find(headings, heading) != headings.end() ||
         std::ranges::any_of(layout.sample, tells_so);
}

/// A table of frequencies has no value twice, unless its values are lifetimes.
bool may_hold_frequencies(const Layout& layout, const Columns& columns, std::size_t column) {
  constexpr std::array headings{"qty",   "quantity", "freq", "frequency",
                                "count", "counts",   "n",    "number_in_state"};
  if (std::ranges::find(headings, fold(layout.header->cells[column])) == headings.end())
    return false;
  std::set<std::string> values;
  bool are_ones = true;
  bool is_index = true;
  for (const DataRow& row : layout.sample) {
    if (!values.insert(cell_of(row, columns.values[0])).second && !columns.event) return false;
    are_ones = are_ones && cell_of(row, column) == "1";
    is_index = is_index && cell_of(row, column) == std::to_string(values.size());
  }
  const bool are_measured =
      !columns.event && std::ranges::any_of(values, [](const std::string& value) {
        return value.find_first_of(".,") != std::string::npos;
      });
  return columns.values.size() == 1 && !are_ones && !is_index && !are_measured;
}

}  // namespace

void check_columns(const Layout& layout, const Columns& columns, const DataOptions& options,
                   const PossibleData& possible) {
  if (columns.failures && !possible.is_binary())
    throw InputError(
        fmt::format("{} counts the 0s of data that are 0 or 1, but these are not; give {}",
                    spell_option("failures"), spell_option("size")));
  if (columns.event && !possible.has_lifetimes())
    throw InputError(
        fmt::format("{} needs lifetimes with a constant hazard, as under the model exponential; "
                    "leave it out, or change the model",
                    spell_option("event")));
  if (layout.width == 1 && WordList(options.as_zero).contains(""))
    throw InputError(
        "in a lone column an empty cell cannot be told from an empty line; fill in the 0s, or add "
        "a column that numbers the rows");
  if (!layout.header || columns.values.empty()) return;
  const std::vector<std::string>& headings = layout.header->cells;
  if (columns.event && tells_of_survival(fold(headings[*columns.event])) && !options.as_one &&
      !options.as_zero) {
    throw InputError(fmt::format(
        "{} may have 1 for a censored time, or for a failure; say what marks a failure, as with {}",
        describe_column(layout, *columns.event), spell_option("as_one", "0")));
  }
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (columns.uses(column)) continue;
    if (possible.has_lifetimes() && !options.event && may_hold_events(layout, column)) {
      throw InputError(fmt::format(
          "{} may say which times are censored; if so give {}, and if every unit failed {}",
          describe_column(layout, column), spell_option("event", headings[column]),
          spell_option("event", "none")));
    }
    if (!options.size && may_hold_frequencies(layout, columns, column)) {
      throw InputError(
          fmt::format("{} may say how often each value was seen; if so give {}, and if each row is "
                      "one observation {}",
                      describe_column(layout, column), spell_option("size", headings[column]),
                      spell_option("size", "none")));
    }
  }
}

}  // namespace multistage::workflow
