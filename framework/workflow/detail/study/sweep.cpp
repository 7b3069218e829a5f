#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include <multistage/workflow/detail/study/sweep.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t max_axes = 32;
constexpr std::size_t longest_path = 8;

Node* entry_of(Node& map, const std::string& key) {
  auto& entries = map.children;
  auto found = std::find_if(entries.begin(), entries.end(), [&](auto& e) { return e.key == key; });
  if (found == entries.end()) {
    found = std::find_if(entries.begin(), entries.end(),
                         [&](auto& e) { return fold(e.key) == fold(key); });
  }
  return found == entries.end() ? nullptr : &*found;
}

/// The item with this number, counted from 0, or with this label or name.
Node& item_of(Node& list, const std::string& step, const Value& axis) {
  auto& items = list.children;
  const auto index = parse_whole(step);
  if (index && *index < items.size()) return items[*index];
  std::vector<Node*> named;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Node* name = entry_of(items[i], "label");
    if (name == nullptr) name = entry_of(items[i], "name");
    const bool by_default = name == nullptr && fold(list.key) == "hypotheses";
    const std::string text =
        by_default ? fmt::format("H{}", i) : (name != nullptr ? name->text : items[i].text);
    if (!index && fold(text) == fold(step)) named.push_back(&items[i]);
  }
  if (named.size() == 1) return *named.front();
  axis.fail_at_key(fmt::format(
      "the sweep key {} names {} of the {} in '{}'; give one's name, or its number counted from 0",
      quote(axis.node().key), named.empty() ? "none" : "several", counted(items.size(), "item"),
      fold(list.key)));
}

/// Turns a short form, such as `model: normal`, into the map that it stands for.
void spell_out(Node& node, const std::string& section) {
  if (node.kind == Node::Kind::scalar &&
      (section == "model" || section == "goal" || section == "policies")) {
    node.children = {{.kind = node.kind,
                      .text = node.text,
                      .place = node.place,
                      .key = section == "model" ? "family" : "name",
                      .key_place = node.place}};
  }
  node.kind = Node::Kind::map;
  node.text.clear();
}

/// The value that an axis sweeps, made if the file has none, and the path in lower case.
std::pair<Node*, std::string> reach(Node& study, const Value& axis) {
  std::string path = axis.node().key;
  const auto steps = split_path(path);
  if ((steps.size() < 2 && fold(path) != "allocation") || steps.size() > longest_path) {
    axis.fail_at_key(
        fmt::format("the sweep key {} is not the path of a number; write one such as "
                    "'costs.ratio' or 'hypotheses.1.p'",
                    quote(path)));
  }
  const std::string section = fold(steps.front());
  Node* node = &study;
  std::size_t offset = 0;
  for (const std::string& step : steps) {
    offset = path.find(step, offset);
    const std::string parent = fold(node->key);
    const bool lone_item =
        node->kind != Node::Kind::list && (parent == "hypotheses" || parent == "policies" ||
                                           parent == "evaluate_at" || parent == "minimize_at");
    if (lone_item) {
      Node item = *node;
      item.key.clear();
      node->children.clear();
      if (item.kind != Node::Kind::null) node->children.push_back(std::move(item));
      node->kind = Node::Kind::list;
    }
    if (node->kind == Node::Kind::list) {
      node = &item_of(*node, step, axis);
    } else {
      if (node->kind != Node::Kind::map) spell_out(*node, section);
      const Place place = axis.node().key_place;
      Node* entry = entry_of(*node, step);
      node =
          entry != nullptr
              ? entry
              : &node->children.emplace_back(Node{.place = place, .key = step, .key_place = place});
      path.replace(offset, step.size(), fold(step));
    }
    offset += step.size();
  }
  return {node, path};
}

}  // namespace

Sweep::Grid Sweep::read_grid(const Value& map) const {
  if (!map.is_map()) map.must_be("a map, such as {costs.ratio: [5, 10, 25]}");
  Grid grid;
  for (const Node& node : map.node().children) {
    const Value entry = map.child(node, node.key);
    if (entry.is_map())
      entry.must_be("a list of numbers, under a dotted path such as 'costs.ratio'");
    grid.axes.push_back({entry, entry.items(max_cases)});
    for (const Value& value : grid.axes.back().values) value.number();
    grid.cases *= grid.axes.back().values.size();
    if (cases_ + grid.cases > max_cases || grid.axes.size() > max_axes) {
      entry.fail_at_key(
          fmt::format("with this key the sweep has {} cases over {}, but the limits are {} and {}; "
                      "sweep fewer values, or split the study",
                      cases_ + grid.cases, counted(grid.axes.size(), "key"), max_cases, max_axes));
    }
  }
  return grid;
}

Sweep::Sweep(const std::optional<Value>& section) {
  if (!section) {
    grids_[cases_++] = {};
    return;
  }
  const auto maps = section->items(max_cases);
  const auto key_of = [](const Axis& axis) { return fold(axis.entry.node().key); };
  for (const Value& map : maps) {
    const Grid& grid = grids_[cases_] = read_grid(map);
    if (!std::ranges::equal(grid.axes, grids_[0].axes, {}, key_of, key_of)) {
      map.fail(fmt::format("{} and {} differ in their keys; give each the same, in the same order",
                           maps.front().path(), map.path()));
    }
    cases_ += grid.cases;
  }
}

std::vector<std::size_t> Sweep::checking_order() const {
  std::vector<bool> early(cases_);
  for (const auto& [first, grid] : grids_) {
    early[first] = true;
    std::size_t stride = grid.cases;
    for (const Axis& axis : grid.axes) {
      stride /= axis.values.size();
      for (std::size_t i = 1; i < axis.values.size(); ++i) early[first + i * stride] = true;
    }
  }
  std::vector<std::size_t> order(cases_);
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(),
                        [&](std::size_t index) { return early[index]; });
  return order;
}

std::vector<std::pair<std::string, double>> Sweep::apply(std::size_t index, Node& study) const {
  const auto& [first, grid] = *std::prev(grids_.upper_bound(index));
  index -= first;
  std::vector<std::pair<std::string, double>> swept;
  std::size_t stride = grid.cases;
  for (const Axis& axis : grid.axes) {
    stride /= axis.values.size();
    const Value& value = axis.values[index / stride % axis.values.size()];
    const auto [node, path] = reach(study, axis.entry);
    if (node->swept) {
      axis.entry.fail_at_key(fmt::format("{} is swept twice; keep one", quote(path)));
    }
    *node = {.kind = Node::Kind::scalar,
             .text = value.node().text,
             .place = value.node().place,
             .key = node->key,
             .key_place = axis.entry.node().key_place,
             .swept = true};
    swept.emplace_back(path, value.number());
  }
  return swept;
}

}  // namespace multistage::workflow
