#include "binding/arguments.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::binding {

std::optional<std::string> cell_text(const Json& value) {
  if (value.is_structured()) return std::nullopt;
  if (value.is_null()) return "NA";
  if (value.is_boolean()) return value.get<bool>() ? "1" : "0";
  if (value.is_number_float()) return fmt::to_string(value.get<double>());
  return value.is_string() ? value.get<std::string>() : value.dump();
}

const Json* Arguments::find(const char* name) {
  if (asked_.empty() || asked_.back() != name) asked_.emplace_back(name);
  const auto found = options_.find(name);
  return found == options_.end() || found->is_null() ? nullptr : &*found;
}

void Arguments::refuse(std::string_view name, const Json& value, std::string_view expected) const {
  const std::string shown = value.is_string()
                                ? value.get<std::string>()
                                : value.dump(-1, ' ', false, Json::error_handler_t::replace);
  throw InputError(fmt::format("`{}` is {}, but must be {}", name,
                               value.is_number() ? *cell_text(value) : workflow::quote(shown),
                               expected));
}

std::optional<std::string> Arguments::text(const char* name) {
  const Json* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (value->is_structured()) refuse(name, *value, "a single value");
  return cell_text(*value);
}

std::vector<std::string> Arguments::texts(const char* name) {
  const Json* value = find(name);
  std::vector<std::string> all;
  if (value == nullptr) return all;
  // To iterate over a single value gives that value.
  for (const Json& item : *value) {
    if (value->is_object() || item.is_structured())
      refuse(name, *value, "one value or a list of them");
    all.push_back(*cell_text(item));
  }
  return all;
}

std::optional<std::string> Arguments::list(const char* name) {
  std::vector<std::string> items = texts(name);
  if (items.empty()) return std::nullopt;
  if (!options_[name].is_array()) return items.front();
  for (std::string& item : items) {
    for (std::size_t at = 0; (at = item.find(',', at)) != std::string::npos; at += 2)
      item.insert(at, 1, '\\');
  }
  return fmt::to_string(fmt::join(items, ","));
}

std::optional<std::string> Arguments::choice(const char* name,
                                             const std::vector<std::string>& choices) {
  auto given = text(name);
  if (given && std::ranges::count(choices, *given) == 0)
    refuse(name, *given, workflow::either(choices));
  return given;
}

std::optional<bool> Arguments::flag(const char* name) {
  const Json* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (!value->is_boolean()) refuse(name, *value, "true or false");
  return value->get<bool>();
}

std::optional<double> Arguments::number(const char* name) {
  const Json* value = find(name);
  if (value == nullptr) return std::nullopt;
  if (value->is_number()) return value->get<double>();
  const auto read =
      value->is_string() ? workflow::parse_number(value->get<std::string>()) : std::nullopt;
  if (!read) refuse(name, *value, "a number");
  return read;
}

std::optional<std::uint64_t> Arguments::whole(const char* name, std::uint64_t least,
                                              std::uint64_t most) {
  const Json* value = find(name);
  if (value == nullptr) return std::nullopt;
  const auto read = value->is_number() || value->is_string()
                        ? workflow::parse_whole(*cell_text(*value))
                        : std::nullopt;
  if (!read || *read < least || *read > most)
    refuse(name, *value, fmt::format("a whole number from {} to {}", least, most));
  return read;
}

void Arguments::refuse_others() const {
  for (const auto& option : options_.items()) {
    if (std::ranges::count(asked_, option.key()) > 0) continue;
    throw InputError(fmt::format("there is no argument {}; {}", workflow::quote(option.key()),
                                 workflow::suggest(option.key(), {asked_.begin(), asked_.end()})));
  }
}

}  // namespace multistage::binding
