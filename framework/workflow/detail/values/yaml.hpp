#pragma once

#include <string>
#include <vector>

namespace multistage::workflow {

/// A line and a column, both counted from 1.
struct Place {
  int line = 1;
  int column = 1;

  /// "trial.yaml:4:19".
  std::string in(const std::string& source) const;
};

/// A value of a YAML document, with aliases and merges written out.
struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string text;  ///< A scalar, or the way a null was spelt.
  Place place;
  std::vector<Node> children;
  std::string key;  ///< In the map that holds it.
  Place key_place;
  bool swept = false;  ///< Set by the sweep, in place of what the file has here.

  /// The number of values, this one included.
  std::size_t size() const;
};

/// The one document in `text`. Throws InputError for all that yaml-cpp would let pass or hang on:
/// a repeated key, an unclosed quote, a second document, tabs, and nesting or aliases past limits.
Node parse_yaml(const std::string& text, const std::string& source);

}  // namespace multistage::workflow
