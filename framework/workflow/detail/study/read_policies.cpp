#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/study/read_policies.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

/// An option's value for a label: the same however it was spelt, and in every case of a sweep.
std::string in_brief(const Node& node) {
  if (node.swept) return "*";
  if (const auto number = parse_number(node.text)) return fmt::format("{}", *number);
  std::vector<std::string> parts;
  for (const Node& child : node.children) {
    parts.push_back((child.key.empty() ? "" : fold(child.key) + ":") + in_brief(child));
  }
  return fold(node.text) +
         fmt::format("{}", fmt::join(parts, node.kind == Node::Kind::map ? "," : ";"));
}

/// The label is the user's, or else has the options; `read_policies` shortens it where it can.
PolicyEntry read_policy(const Value& item, const Problem& problem) {
  const PolicyKind& kind = *find_policy_kind(
      item.word_or("name", "{name: optimal, max_stages: 3}").one_of(policy_names(), "policy"));
  for (const PolicyKind& other : policy_kinds()) {
    for (const PolicyOption& option : other.options) {
      const auto misplaced = kind.has_option(option.key) ? std::nullopt : item.peek(option.key);
      if (!misplaced) continue;
      misplaced->fail_at_key(
          fmt::format("'{}' is an option of '{}', not of '{}'; remove it, or change the policy",
                      option.key, other.name, kind.name));
    }
  }
  std::vector<std::string> keys;
  keys.reserve(kind.options.size() + 2);
  for (const PolicyOption& option : kind.options) keys.push_back(option.key);
  keys.insert(keys.end(), {"name", "label"});
  const Fields fields(item, keys);
  PolicyEntry entry{kind.name, kind.name, kind.read(fields, problem), item.place()};
  for (const PolicyOption& option : kind.options) {
    const auto value = fields.find_given(option.key);
    if (value) entry.label += fmt::format(" {}={}", option.key, in_brief(value->node()));
  }
  if (const auto label = fields.find("label")) entry.label = label->text();

  if (const auto& why_not = entry.specification.objection)
    item.fail(fmt::format("the policy '{}' does not apply: {}", kind.name, *why_not));
  return entry;
}

}  // namespace

std::vector<PolicyEntry> read_policies(const Value& list, const Problem& problem) {
  const auto items = list.items(max_policies);
  std::vector<PolicyEntry> entries;
  entries.reserve(items.size());
  for (const Value& item : items) entries.push_back(read_policy(item, problem));
  for (std::size_t i = 0; i < entries.size(); ++i) {
    PolicyEntry& entry = entries[i];
    const auto namesake = [&](auto& other) {
      return other.name == entry.name || other.label == entry.name;
    };
    if (!items[i].peek("label") && std::count_if(entries.begin(), entries.end(), namesake) == 1) {
      entry.label = entry.name;
    }
    for (std::size_t j = 0; j < i; ++j) {
      if (entries[j].label != entry.label) continue;
      items[i].fail(
          fmt::format("{} and {} are both called {}; remove one, or give each its own 'label'",
                      items[j].path(), items[i].path(), quote(entry.label)));
    }
  }
  return entries;
}

std::vector<PolicyEntry> default_policies(const Value& study, const Problem& problem,
                                          std::vector<std::string>& notes) {
  std::vector<PolicyEntry> entries;
  std::string first_objection;
  for (const PolicyKind& kind : policy_kinds()) {
    if (!kind.is_default) continue;
    PolicyEntry entry = default_entry(kind, problem, study.place());
    if (const auto& why_not = entry.specification.objection) {
      notes.push_back(fmt::format("'{}' is left out: {}", kind.name, *why_not));
      if (first_objection.empty()) first_objection = *why_not;
    } else {
      entries.push_back(std::move(entry));
    }
  }
  if (entries.empty()) study.fail("no policy applies: " + first_objection);
  return entries;
}

}  // namespace multistage::workflow
