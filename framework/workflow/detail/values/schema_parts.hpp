#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include <multistage/core/count.hpp>

// Parts of a JSON Schema (draft 7).
namespace multistage::workflow::schema_parts {

using Json = nlohmann::ordered_json;

inline Json entry(const std::string& key, Json value) {
  Json json;
  json[key] = std::move(value);
  return json;
}

inline Json described(const std::string& description, const Json& schema) {
  Json json = entry("description", description);
  json.update(schema);
  return json;
}

inline Json defined(const std::string& name) { return entry("$ref", "#/definitions/" + name); }
inline Json typed(const char* type) { return entry("type", type); }
inline Json any_of(const std::vector<Json>& schemas) { return entry("anyOf", schemas); }
inline Json words(const std::vector<std::string>& allowed) { return entry("enum", allowed); }

/// A number within `bounds`; or one such as 5%, 1_000 or 1/3, which an editor takes for a text.
inline Json number(const Json& bounds = Json::object(), const char* type = "number") {
  Json json{{"type", Json::array({type, "string"})}, {"pattern", "^[-+]?[0-9.][-+0-9._eE/% ]*$"}};
  json.update(bounds);
  return json;
}

inline Json positive() { return number(entry("exclusiveMinimum", 0)); }

inline Json whole(std::uint64_t least, std::uint64_t most = largest_stage) {
  return number({{"minimum", least}, {"maximum", most}}, "integer");
}

inline Json map_of(const Json& properties, const std::vector<std::string>& required = {}) {
  Json json{{"type", "object"}, {"additionalProperties", false}};
  json["properties"] = properties;
  if (!required.empty()) json["required"] = required;
  return json;
}

inline Json list_of(const Json& item, std::size_t least, std::size_t most) {
  Json json{{"type", "array"}, {"minItems", least}, {"maxItems", most}};
  json["items"] = item;
  return json;
}

/// A lone value stands for a list of one.
inline Json one_or_more(const Json& item, std::size_t most) {
  return any_of({list_of(item, 1, most), item});
}

}  // namespace multistage::workflow::schema_parts
