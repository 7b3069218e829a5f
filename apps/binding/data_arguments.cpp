// The arguments of `next`.

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/text.hpp>

#include "binding/arguments.hpp"

namespace multistage::binding {
namespace {

/// From texts such as "arm=new", or from a map of columns to one value or several.
std::vector<std::string> conditions(Arguments& arguments) {
  const Json* given = arguments.find("where");
  if (given == nullptr || !given->is_object()) return arguments.texts("where");
  std::vector<std::string> all;
  for (const auto& column : given->items()) {
    if (column.value().empty())
      arguments.refuse("where", *given, "a value or more for each column");
    for (const Json& value : column.value()) {
      if (value.is_structured())
        arguments.refuse("where", *given, "a value or more for each column");
      all.push_back(column.key() + "=" + *cell_text(value));
    }
  }
  return all;
}

void read_file_options(Arguments& arguments, workflow::DataOptions& options) {
  if (const Json* row = arguments.find("header"))
    options.header = *row == "none" || *row == false ? 0
                     : *row == true                  ? 1
                                                     : *arguments.whole("header", 1, largest_stage);
  if (const auto kind = arguments.choice("hash_rows", {"comments", "data"}))
    options.comments = *kind == "comments";
  if (const auto mark = arguments.choice("decimal", {"point", "comma", ".", ","}))
    options.decimal_mark = *mark == "comma" || *mark == "," ? ',' : '.';
  options.encoding = arguments.text("encoding");
  options.sheet = arguments.text("sheet");
}

/// "38:2", from one number or a list of them; else a text that no result has.
std::string joined_numbers(const Json& given) {
  std::vector<std::string> numbers;
  for (const Json& item : given)
    numbers.push_back(item.is_number() || item.is_boolean() ? *cell_text(item) : "?");
  return fmt::to_string(fmt::join(numbers, ":"));
}

/// In the form that `parse_stage_result` reads.
std::string result_text(const Json& given) {
  if (given.is_string()) return given.get<std::string>();
  if (given.size() == 2 && given.contains("treated") && given.contains("control"))
    return result_text(given["treated"]) + "/" + result_text(given["control"]);
  if (given.is_array() && given.size() == 2 && given[0].is_structured())
    return result_text(given[0]) + "/" + result_text(given[1]);
  if (!given.is_object()) return joined_numbers(given);
  std::vector<std::string> fields;
  for (const auto& field : given.items())
    fields.push_back((field.key() == "size" ? "n" : field.key()) + "=" +
                     joined_numbers(field.value()));
  return fmt::to_string(fmt::join(fields, ","));
}

constexpr std::string_view python_forms =
    R"((size, sum), or a dict such as {"n": 25, "mean": 0.4, "sd": 1.1} or {"counts": [3, 10, 4]}. )"
    R"(For two arms give (treated, control), such as ((14, 9), (14, 3)); or {"n": 120, "z": 1.7}; )"
    R"(or {"n": 120, "estimate": 3.1, "se": 1.8}. No number may be missing)";
constexpr std::string_view r_forms =
    "c(size, sum), or named such as c(n = 25, mean = 0.4, sd = 1.1) or list(counts = c(3, 10, 4)). "
    "For two arms give list(treated, control), such as list(c(14, 9), c(14, 3)); or "
    "c(n = 120, z = 1.7); or c(n = 120, estimate = 3.1, se = 1.8). No number may be missing";

}  // namespace

workflow::DataOptions data_options(Arguments& arguments, bool is_table) {
  workflow::DataOptions options{.value = arguments.list("value"),
                                .stage = arguments.text("stage"),
                                .size = arguments.text("size"),
                                .sum = arguments.text("sum"),
                                .mean = arguments.text("mean"),
                                .sd = arguments.text("sd"),
                                .failures = arguments.text("failures"),
                                .counts = arguments.list("counts"),
                                .event = arguments.text("event"),
                                .as_one = arguments.list("as_one"),
                                .as_zero = arguments.list("as_zero"),
                                .missing = arguments.list("missing"),
                                .where = conditions(arguments),
                                .pool = arguments.list("pool"),
                                .skip = arguments.list("skip"),
                                .keep = arguments.list("keep"),
                                .cumulative = arguments.flag("cumulative"),
                                .hold_error = arguments.flag("hold_error").value_or(false),
                                .inference = arguments.flag("inference").value_or(true),
                                .arm = arguments.text("arm"),
                                .control = arguments.list("control"),
                                .is_table = is_table};
  options.confidence = arguments.number("confidence").value_or(options.confidence);
  if (const auto said = arguments.choice("last_stage", {"finished", "unfinished"}))
    options.last_stage =
        *said == "finished" ? workflow::LastStage::finished : workflow::LastStage::unfinished;
  read_file_options(arguments, options);
  if (is_table && (options.header || options.encoding || options.sheet))
    throw InputError(
        "`header`, `encoding` and `sheet` are for files, but the data are in memory; leave them "
        "out");
  return options;
}

std::vector<workflow::StageResult> stage_results(Arguments& arguments, Host::Language language) {
  const Json* given = arguments.find("results");
  std::vector<workflow::StageResult> results;
  if (given == nullptr || given->empty()) return results;
  const bool is_one = !given->is_array() || given->front().is_number();
  for (const Json& stage : is_one ? Json::array({*given}) : *given) {
    try {
      results.push_back(workflow::parse_stage_result(result_text(stage), arguments.front_end()));
    } catch (const InputError&) {
      if (stage.is_string()) throw;
      throw InputError(
          fmt::format("stage {} of `results` is {}, but must be {}", results.size() + 1,
                      workflow::quote(stage.dump(-1, ' ', false, Json::error_handler_t::replace)),
                      language == Host::Language::python ? python_forms : r_forms));
    }
  }
  return results;
}

}  // namespace multistage::binding
