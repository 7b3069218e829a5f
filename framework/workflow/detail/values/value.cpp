#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/limits.hpp>
#include <multistage/workflow/detail/values/value.hpp>

namespace multistage::workflow {
namespace {

constexpr auto comma_remedy = "write numbers with a decimal point and no commas: 0.4, 20000";

std::string shown(const Node& node) {
  if (node.kind == Node::Kind::list) return node.children.empty() ? "an empty list" : "a list";
  if (node.kind == Node::Kind::map) return "a map";
  if (trim(node.text).empty()) return "empty";
  const bool plain = node.text.size() < 40 && parse_number(node.text);
  return plain ? std::string(trim(node.text)) : quote(node.text);
}

/// The word that is spelt exactly so or, failing that, but for its case.
const std::string* match(const std::string& text, const std::vector<std::string>& words) {
  auto found = std::find(words.begin(), words.end(), text);
  if (found == words.end()) {
    const std::string folded = fold(text);
    found = std::find_if(words.begin(), words.end(), [&](auto& w) { return fold(w) == folded; });
  }
  return found == words.end() ? nullptr : &*found;
}

std::string unknown_key_remedy(const Node& entry, const std::vector<std::string>& keys) {
  if (entry.kind == Node::Kind::null && parse_number(entry.key)) return comma_remedy;
  if (entry.key.find_first_of(":=") != std::string::npos) {
    return "write a colon and a space between a key and its value";
  }
  return suggest(entry.key, keys);
}

}  // namespace

bool Value::is_word(std::string_view word) const {
  return node_->kind == Node::Kind::scalar && fold(node_->text) == fold(word);
}

double Value::number() const {
  const std::string_view text = node_->text;
  if (const auto value = parse_number(text)) return *value;
  if (const auto slash = text.find('/'); slash != std::string_view::npos) {
    const auto above = parse_number(text.substr(0, slash));
    const auto below = parse_number(text.substr(slash + 1));
    if (above && below && *below != 0 && std::isfinite(*above / *below)) return *above / *below;
  }
  if (text.find(',') != std::string_view::npos) must_be(fmt::format("a number; {}", comma_remedy));
  if (node_->kind == Node::Kind::list)
    must_be("one number; to try several, list them under 'sweep'");
  must_be("a finite number, such as 0.05, 5% or 1e-6");
}

std::uint64_t Value::whole(std::uint64_t least, std::uint64_t most) const {
  const auto value = parse_whole(node_->text);
  if (!value || *value < least || *value > most) {
    must_be(fmt::format("a whole number from {} to {}", least, most));
  }
  return *value;
}

bool Value::boolean() const {
  if (is_word("true") || is_word("yes") || is_word("on")) return true;
  if (is_word("false") || is_word("no") || is_word("off")) return false;
  must_be("true or false");
}

std::string Value::text() const {
  if (node_->swept) fail(path_ + " is not a number, so it cannot be swept");
  if (trim(node_->text).empty()) must_be("a word or a text");
  if (node_->text.size() > max_name_bytes)
    must_be(fmt::format("at most {} bytes long", max_name_bytes));
  return std::string(trim(node_->text));
}

std::string Value::one_of(const std::vector<std::string>& words, std::string_view noun) const {
  const std::string given = text();
  if (const std::string* word = match(given, words)) return *word;
  fail(fmt::format("unknown {} {}; {}", noun, quote(given), suggest(given, words)));
}

std::vector<Value> Value::items(std::size_t most) const {
  const bool is_list = node_->kind == Node::Kind::list;
  if (is_null() || (is_list && node_->children.empty())) must_be("a list of one or more");
  if (!is_list) return {*this};
  if (node_->children.size() > most) {
    fail(fmt::format("{} has {} items, but the limit is {}; list fewer", path_,
                     node_->children.size(), most));
  }
  std::vector<Value> values;
  for (const Node& item : node_->children) {
    values.emplace_back(item, *source_, fmt::format("{}[{}]", path_, values.size()));
  }
  return values;
}

Value Value::child(const Node& node, const std::string& key) const {
  return {node, *source_, path_.empty() ? key : path_ + "." + key};
}

std::optional<Value> Value::peek(const std::string& key) const {
  for (const Node& entry : node_->children) {
    if (is_map() && fold(entry.key) == fold(key)) return child(entry, key);
  }
  return std::nullopt;
}

Value Value::word_or(const std::string& key, std::string_view example) const {
  if (!is_map()) return *this;
  if (const auto word = peek(key)) return *word;
  fail(fmt::format("{} has no '{}'; write it as in {}", path_, key, example));
}

void Value::fail(const std::string& message) const {
  throw InputError(place() + ": " + message, path_);
}

void Value::fail_at_key(const std::string& message) const {
  throw InputError(node_->key_place.in(*source_) + ": " + message, path_);
}

void Value::must_be(const std::string& expected) const {
  fail(fmt::format("{} is {}, but must be {}", path_.empty() ? "the study" : path_, shown(*node_),
                   expected));
}

void Value::blame(const InputError& error) const {
  Value at = *this;
  for (const std::string& step : split_path(error.key())) {
    const auto index = parse_whole(step);
    if (index && at.node_->kind == Node::Kind::list && *index < at.node_->children.size()) {
      at.node_ = &at.node_->children[*index];
    } else if (const auto entry = at.peek(step)) {
      at = *entry;
    }
  }
  throw InputError(at.place() + ": " + error.what(), error.key());
}

Fields::Fields(const Value& map, const std::vector<std::string>& keys) : map_(map) {
  if (!map.is_map()) return;
  for (const Node& entry : map.node().children) {
    const std::string* key = match(entry.key, keys);
    const Value value = map.child(entry, key != nullptr ? *key : entry.key);
    if (key == nullptr) {
      value.fail_at_key(fmt::format("unknown key {}{}; {}", quote(entry.key),
                                    map.path().empty() ? "" : " in " + map.path(),
                                    unknown_key_remedy(entry, keys)));
    }
    if (const auto [first, is_new] = values_.emplace(*key, value); !is_new) {
      value.fail_at_key(fmt::format("duplicate key {}, first given on line {}; keep one",
                                    quote(entry.key), first->second.node().key_place.line));
    }
  }
}

std::optional<Value> Fields::find(const std::string& key) const {
  const auto found = values_.find(key);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Value> Fields::find_given(const std::string& key) const {
  const auto value = find(key);
  return value && value->is_null() ? std::nullopt : value;
}

Value Fields::require(const std::string& key, std::string_view example) const {
  if (const auto value = find(key)) return *value;
  map_.fail(fmt::format("{} has no '{}'; add one, such as '{}: {}'",
                        map_.path().empty() ? "the study" : map_.path(), key, key, example));
}

std::vector<std::string> split_path(std::string_view path) {
  std::vector<std::string> steps;
  while (!path.empty()) {
    const std::size_t end = std::min(path.find_first_of(".[]"), path.size());
    if (end > 0) steps.emplace_back(trim(path.substr(0, end)));
    path.remove_prefix(std::min(end + 1, path.size()));
  }
  return steps;
}

}  // namespace multistage::workflow
