#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/values/yaml.hpp>

namespace multistage::workflow {

/// A value of a study, read as one type or another. Whatever is wrong throws an InputError that
/// has the file, line and column, the key, the value and what was expected.
class Value {
 public:
  /// `node` and `source` must outlive this and all that is read from it.
  Value(const Node& node, const std::string& source, std::string path = {})
      : node_(&node), source_(&source), path_(std::move(path)) {}

  const Node& node() const { return *node_; }
  const std::string& path() const { return path_; }  ///< "hypotheses[1].p".
  std::string place() const { return node_->place.in(*source_); }
  bool is_map() const { return node_->kind == Node::Kind::map; }
  bool is_null() const { return node_->kind == Node::Kind::null; }
  bool is_word(std::string_view word) const;

  /// In any form that `parse_number` reads, or a fraction such as 1/3.
  double number() const;
  std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  bool boolean() const;
  std::string text() const;
  /// Which of `words` this is, whatever its case; `noun` is what they are: "policy".
  std::string one_of(const std::vector<std::string>& words, std::string_view noun) const;
  /// The items of a list of 1 to `most`. A lone value is a list of one.
  std::vector<Value> items(std::size_t most) const;
  /// A child of this map, under the path that `key` gives it.
  Value child(const Node& node, const std::string& key) const;
  /// The value of `key` if this is a map that has it. For a map that has not been checked yet.
  std::optional<Value> peek(const std::string& key) const;
  /// For a value such as `model`, which is a word, or a map with that word under `key`.
  Value word_or(const std::string& key, std::string_view example) const;

  [[noreturn]] void fail(const std::string& message) const;
  [[noreturn]] void fail_at_key(const std::string& message) const;
  /// "costs.stage is 'x', but must be `expected`".
  [[noreturn]] void must_be(const std::string& expected) const;
  /// Throws the framework's error again, from the place at or under this value that its key names.
  [[noreturn]] void blame(const InputError& error) const;

 private:
  const Node* node_;
  const std::string* source_;
  std::string path_;
};

/// A map whose keys are all known, in any letter case, and given once. A word or a null in its
/// place has no fields.
class Fields {
 public:
  Fields(const Value& map, const std::vector<std::string>& keys);

  const Value& map() const { return map_; }
  std::optional<Value> find(const std::string& key) const;
  /// The same, but a null counts as absent.
  std::optional<Value> find_given(const std::string& key) const;
  /// Fails, showing `example` of the missing entry, if it is absent.
  Value require(const std::string& key, std::string_view example) const;

 private:
  Value map_;
  std::map<std::string, Value> values_;
};

/// The steps of "hypotheses[1].p" or "hypotheses.1.p".
std::vector<std::string> split_path(std::string_view path);

}  // namespace multistage::workflow
