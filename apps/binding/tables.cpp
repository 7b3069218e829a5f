#include "binding/tables.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/report/json.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::binding {
namespace {

void append_cell(std::string& csv, double value) {
  if (std::isnan(value)) {
    csv += "NA";
  } else {
    fmt::format_to(std::back_inserter(csv), "{}", value);
  }
}

void append_cell(std::string& csv, const std::string& text) {
  if (workflow::trim(text).empty()) return append_cell(csv, NAN);
  csv += '"';
  // A line break would shift the numbers of the rows after it.
  for (const char c : text) csv.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
  csv += '"';
}

std::size_t length_of(const Column& column) {
  return std::visit([](const auto& values) { return values.size(); }, column.values);
}

/// Gathers a table cell by cell. A cell that is never set is null.
class ColumnBuilder {
 public:
  void set(const std::string& name, std::size_t row, Json value) {
    if (value.is_string()) texts_.insert(name);
    set_number(name, row, std::move(value));
  }
  void set_number(const std::string& name, std::size_t row, Json value) {
    columns_[name][row] = std::move(value);
    rows_ = std::max(rows_, row + 1);
  }
  void add_column(const std::string& name) { columns_[name] = Json::array(); }

  std::string finish() {
    for (Json& column : columns_) column.get_ref<Json::array_t&>().resize(rows_);
    return workflow::json_text(Json{{"columns", std::move(columns_)}, {"texts", texts_}});
  }

 private:
  Json columns_ = Json::object();
  std::set<std::string> texts_;
  std::size_t rows_ = 0;
};

/// Takes a field in quotes off the front, and the mark that kept it from being a formula.
std::string take_quoted(std::string_view& csv) {
  std::string text;
  do {
    const std::size_t end = csv.find('"', 1);
    text.append(csv.substr(0, end));
    csv.remove_prefix(end + 1);
  } while (csv.starts_with('"'));
  text.erase(0, 1);
  const std::size_t first = text.find_first_not_of(' ', 1);
  if (text.starts_with('\'') && first != std::string::npos &&
      std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos)
    text.erase(0, 1);
  return text;
}

}  // namespace

std::string csv_of_columns(const std::vector<Column>& columns) {
  if (columns.empty())
    throw InputError("`data` has no columns; leave it out if there are no data yet");
  const std::size_t rows = length_of(columns.front());
  std::string csv;
  for (const Column& column : columns) {
    if (length_of(column) != rows) {
      throw InputError(fmt::format("{} has {}, but {} has {}; give one for each row",
                                   workflow::quote(column.name),
                                   workflow::counted(length_of(column), "value"),
                                   workflow::quote(columns.front().name), rows));
    }
    append_cell(csv, column.name);
    csv += &column == &columns.back() ? '\n' : ',';
  }
  for (std::size_t row = 0; row < rows; ++row) {
    throw_if_cancelled();
    for (const Column& column : columns) {
      std::visit([&](const auto& values) { append_cell(csv, values[row]); }, column.values);
      csv += &column == &columns.back() ? '\n' : ',';
    }
  }
  return csv;
}

std::string columns_of_csv(std::string_view csv) {
  ColumnBuilder table;
  std::vector<std::string> names;
  for (std::size_t line = 0, place = 0; !csv.empty(); csv.remove_prefix(1)) {
    const bool is_text = csv.starts_with('"');
    const std::string field =
        is_text ? take_quoted(csv) : std::string(csv.substr(0, csv.find_first_of(",\n")));
    if (!is_text) csv.remove_prefix(field.size());
    if (line == 0) {
      table.add_column(names.emplace_back(field));
    } else if (!is_text && (field == "Inf" || field == "-Inf")) {
      table.set_number(names.at(place), line - 1, field);
    } else {
      const Json value = field.empty() ? Json() : Json::parse(field, nullptr, false);
      table.set(names.at(place), line - 1, is_text || value.is_discarded() ? Json(field) : value);
    }
    const bool ends_line = csv.starts_with('\n');
    place = ends_line ? 0 : place + 1;
    line += ends_line ? 1 : 0;
  }
  return table.finish();
}

std::string columns_of_history(const std::string& json) {
  const Json answer = Json::parse(json);
  ColumnBuilder table;
  for (const char* name : {"stage", "planned", "size", "sum", "action", "next_stage", "decision"})
    table.add_column(name);
  const Json& stages = answer["history"];
  for (std::size_t row = 0; row < stages.size(); ++row) {
    for (const auto& field : stages[row].items()) {
      const Json& value = field.value();
      if (!value.is_structured()) {
        table.set(field.key(), row, value);
        continue;
      }
      for (const auto& part : value.items())
        table.set(field.key() + "_" + part.key(), row, part.value());
    }
  }
  return table.finish();
}

}  // namespace multistage::binding
