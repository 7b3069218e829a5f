#include <map>
#include <optional>
#include <sstream>

#include <boost/nowide/utf/utf.hpp>
#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>  // Defines what parser.h declares, lest it be taken for our Node.
#include <yaml-cpp/parser.h>

#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/limits.hpp>
#include <multistage/workflow/detail/values/yaml.hpp>
#include <multistage/workflow/detail/values/yaml_text.hpp>

namespace multistage::workflow {
namespace {

/// yaml-cpp gives the escapes \_ and \N as lone bytes, which are not UTF-8.
std::string with_whole_characters(const std::string& scalar) {
  namespace utf = boost::nowide::utf;
  std::string result;
  for (auto at = scalar.begin(); at != scalar.end();) {
    const auto start = at;
    auto point = utf::utf_traits<char>::decode(at, scalar.end());
    if (point == utf::illegal || point == utf::incomplete) {
      point = static_cast<unsigned char>(*start);
      at = start + 1;
    }
    utf::utf_traits<char>::encode(point, std::back_inserter(result));
  }
  return result;
}

/// Builds the tree from the parser's events, so that limits apply before anything grows.
class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const YamlText& text) : text_(text) {}

  Node root;

  /// Where the innermost bracket that is still open stands.
  std::optional<int> open_bracket() const {
    return !open_.empty() && open_.back().bracketed ? std::optional(open_.back().position)
                                                    : std::nullopt;
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // On a stray comma the parser gives empty documents for ever, without moving on.
    if (mark.pos == document_start_) {
      text_.fail(text_.place(mark.pos), fmt::format("{} has no meaning here; remove it",
                                                    quote(text_.from(mark.pos).substr(0, 1))));
    }
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Node node = begin(Node::Kind::null, mark, "");
    // To a statistician `null` is a fine name for a hypothesis, so its spelling is kept.
    const std::string_view word = text_.from(mark.pos).substr(0, 4);
    if (fold(word) == "null") node.text = word;
    add(std::move(node), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    text_.check_quote(mark.pos);
    Node node = begin(Node::Kind::scalar, mark, tag);
    node.text = with_whole_characters(YamlText::as_typed(value));
    add(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) {
      text_.fail(text_.place(mark.pos),
                 "this alias stands inside the value it refers to; remove it");
    }
    charge(found->second, text_.place(mark.pos), open_.size());
    add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(begin(Node::Kind::list, mark, tag), mark, anchor, style);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(begin(Node::Kind::map, mark, tag), mark, anchor, style);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    int position = 0;
    YAML::anchor_t anchor = YAML::NullAnchor;
    bool bracketed = false;
    std::optional<Node> key;  ///< Read, and waiting for its value.
    std::map<std::string, int> key_lines;
    std::vector<Node> merged;
  };

  /// Counts a value, or a copy of one, against the limits.
  void charge(const Node& node, Place where, std::size_t depth) {
    bytes_ += node.text.size() + node.key.size();
    if (++values_ > max_values || bytes_ > 4 * max_study_bytes) {
      text_.fail(where, fmt::format("with its aliases written out the study passes {} values or {} "
                                    "MiB, the limit; shorten it, or split it into several",
                                    max_values, 4 * max_study_bytes >> 20));
    }
    if (depth > max_nesting) {
      text_.fail(where, fmt::format("lists and maps are nested over {} deep, the limit; check the "
                                    "brackets and the indentation",
                                    max_nesting));
    }
    for (const Node& child : node.children) charge(child, where, depth + 1);
  }

  Node begin(Node::Kind kind, const YAML::Mark& mark, const std::string& tag) {
    Node node{.kind = kind, .place = text_.place(mark.pos)};
    if (!open_.empty() && !open_.back().bracketed) text_.check_indentation(node.place.line);
    const bool standard =
        tag.starts_with("tag:yaml.org,2002:") && tag.find('/') == std::string::npos;
    if (tag.size() > 1 && !standard) {
      text_.fail(node.place,
                 fmt::format("the tag {} has no meaning in a study; remove it", quote(tag)));
    }
    charge(node, node.place, open_.size());
    return node;
  }

  void open(Node node, const YAML::Mark& mark, YAML::anchor_t anchor,
            YAML::EmitterStyle::value style) {
    open_.push_back({std::move(node), mark.pos, anchor, style == YAML::EmitterStyle::Flow});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    for (Node& map : done.merged) {
      if (map.kind != Node::Kind::map)
        text_.fail(map.place, "'<<' merges maps, but this is not one");
      for (Node& child : map.children) {
        if (done.key_lines.emplace(child.key, 0).second)
          done.node.children.push_back(std::move(child));
      }
    }
    add(std::move(done.node), done.anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      charge(node, node.place, 0);
      anchored_[anchor] = node;
    }
    if (open_.empty()) {
      if (node.kind == Node::Kind::null) return;
      if (root.kind != Node::Kind::null) {
        text_.fail(node.place,
                   "a second document starts here, but a file holds one study; remove "
                   "the '---' above, or use two files");
      }
      root = std::move(node);
    } else if (open_.back().node.kind == Node::Kind::list) {
      open_.back().node.children.push_back(std::move(node));
    } else {
      add_to_map(open_.back(), std::move(node));
    }
  }

  void add_to_map(Open& map, Node node) const {
    if (!map.key) {
      if (node.kind == Node::Kind::list || node.kind == Node::Kind::map) {
        text_.fail(node.place, "a key must be a word, not a list or a map; check the brackets");
      }
      const auto [first, is_new] = map.key_lines.emplace(node.text, node.place.line);
      // Digits with no value are the tail of a number with a comma, which is explained later.
      if (!is_new && node.text.find_first_not_of("0123456789") != std::string::npos) {
        text_.fail(node.place, fmt::format("duplicate key {}, first given on line {}; keep one",
                                           quote(node.text), first->second));
      }
      map.key = std::move(node);
      return;
    }
    node.key = map.key->text;
    node.key_place = map.key->place;
    map.key.reset();
    if (node.kind == Node::Kind::null && node.text.empty()) node.place = node.key_place;
    if (node.key != "<<") {
      map.node.children.push_back(std::move(node));
    } else if (node.kind == Node::Kind::list) {
      map.merged = std::move(node.children);
    } else {
      map.merged.push_back(std::move(node));
    }
  }

  const YamlText& text_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchored_;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
  int document_start_ = -1;
};

}  // namespace

std::string Place::in(const std::string& source) const {
  return fmt::format("{}:{}:{}", source, line, column);
}

std::size_t Node::size() const {
  std::size_t total = 1;
  for (const Node& child : children) total += child.size();
  return total;
}

Node parse_yaml(const std::string& text, const std::string& source) {
  const YamlText checked(text, source);
  TreeBuilder builder(checked);
  try {
    std::istringstream stream(checked.for_parser());
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    const bool unclosed = error.msg.ends_with("flow not found") && builder.open_bracket();
    checked.explain(unclosed ? *builder.open_bracket() : error.mark.pos, error.msg);
  }
  return std::move(builder.root);
}

}  // namespace multistage::workflow
