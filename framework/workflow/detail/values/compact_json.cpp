#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include <multistage/workflow/detail/values/compact_json.hpp>

namespace multistage::workflow {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t short_value = 160;

void lay_out(const Json& json, std::size_t depth, std::string& text) {
  const auto is_plain = [](const Json& value) { return !value.is_structured(); };
  const auto dump = [](const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  if (is_plain(json) || std::all_of(json.begin(), json.end(), is_plain) ||
      dump(json).size() <= short_value) {
    text += dump(json);
    return;
  }
  char before = json.is_object() ? '{' : '[';
  for (const auto& [key, value] : json.items()) {
    text += std::exchange(before, ',');
    text += '\n' + std::string(2 * depth + 2, ' ') + (json.is_object() ? dump(key) + ": " : "");
    lay_out(value, depth + 1, text);
  }
  text += '\n' + std::string(2 * depth, ' ') + (json.is_object() ? '}' : ']');
}

}  // namespace

std::string compact_text(const Json& json) {
  std::string text;
  lay_out(json, 0, text);
  return text + '\n';
}

}  // namespace multistage::workflow
