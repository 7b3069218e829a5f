#include "study/read_policies.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/number.hpp"
#include "io/text.hpp"
#include "study/distributions.hpp"
#include "study/limits.hpp"

namespace multistage::app {
namespace {

std::optional<Count> count(const Fields& fields, const std::string& key) {
  const auto value = fields.find_given(key);
  return value ? std::optional<Count>(value->whole(1, largest_stage)) : std::nullopt;
}

PolicyOptions read_optimal(const Fields& fields, const Problem& problem) {
  OptimalOptions options;
  options.limits = {.max_stages = count(fields, "max_stages"),
                    .min_stage_size = count(fields, "min_stage_size").value_or(1),
                    .max_stage_size = count(fields, "max_stage_size"),
                    .multiple_of = count(fields, "multiple_of").value_or(1),
                    .max_total = count(fields, "max_total"),
                    .first_stage = count(fields, "first_stage")};
  if (const auto list = fields.find_given("minimize_at")) {
    options.minimize_at_worst = list->is_word("worst");
    if (!options.minimize_at_worst && list->node().kind == Node::Kind::scalar)
      list->must_be("'worst', a distribution's parameters, or a list of them");
    if (!options.minimize_at_worst) options.minimize_at = read_distributions(*list, problem, true);
  }
  if (const auto tolerance = fields.find_given("tolerance")) {
    options.tolerance = tolerance->number();
    if (*options.tolerance < 1e-9 || *options.tolerance > 0.1) tolerance->must_be("in [1e-9, 0.1]");
  }
  return options;
}

PolicyOptions read_bartroff(const Fields& fields, const Problem& /*problem*/) {
  BartroffOptions options{.stages = count(fields, "stages")};
  const auto sampler = fields.find_given("sampler");
  if (sampler && sampler->one_of({"o", "plus"}, "sampler") == "plus") {
    options.sampler = BartroffOptions::Sampler::plus;
  }
  if (const auto z = fields.find_given("z")) options.z = z->number();
  if (const auto restart = fields.find_given("restart")) options.restart = restart->boolean();
  return options;
}

PolicyOptions read_constant(const Fields& fields, const Problem& /*problem*/) {
  const auto size = fields.find_given("size");
  if (!size || size->is_word("best")) return ConstantOptions{};
  if (!parse_number(size->node().text)) size->must_be("a whole number or 'best'");
  return ConstantOptions{count(fields, "size")};
}

struct PolicyKind {
  std::string name;
  bool is_default = false;
  std::vector<std::string> keys;
  PolicyOptions (*read)(const Fields&, const Problem&) = nullptr;
};

const std::vector<PolicyKind>& policy_kinds() {
  static const std::vector<PolicyKind> kinds{
      {"optimal",
       true,
       {"max_stages", "min_stage_size", "max_stage_size", "multiple_of", "max_total", "first_stage",
        "minimize_at", "tolerance"},
       read_optimal},
      {"bartroff", false, {"sampler", "stages", "z", "restart"}, read_bartroff},
      {"closed-form",
       true,
       {},
       [](const Fields&, const Problem&) { return PolicyOptions(ClosedFormOptions{}); }},
      {"constant", true, {"size"}, read_constant},
      {"sprt",
       false,
       {},
       [](const Fields&, const Problem&) { return PolicyOptions(ConstantOptions{1}); }},
      {"fixed",
       true,
       {},
       [](const Fields&, const Problem&) { return PolicyOptions(FixedOptions{}); }},
  };
  return kinds;
}

const PolicyKind& kind_named(const std::string& name) {
  const auto& kinds = policy_kinds();
  return *std::find_if(kinds.begin(), kinds.end(), [&](auto& kind) { return kind.name == name; });
}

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
  const PolicyKind& kind = kind_named(
      item.word_or("name", "{name: optimal, max_stages: 3}").one_of(policy_names(), "policy"));
  std::vector<std::string> keys = kind.keys;
  for (const PolicyKind& other : policy_kinds()) {
    for (const std::string& key : other.keys) {
      const auto misplaced = &other == &kind ? std::nullopt : item.peek(key);
      if (!misplaced) continue;
      misplaced->fail_at_key(
          fmt::format("'{}' is an option of '{}', not of '{}'; remove it, or change the policy",
                      key, other.name, kind.name));
    }
  }
  keys.insert(keys.end(), {"name", "label"});
  const Fields fields(item, keys);
  PolicyEntry entry{kind.name, kind.name, kind.read(fields, problem), item.place()};
  for (const std::string& key : kind.keys) {
    const auto value = fields.find_given(key);
    if (value) entry.label += fmt::format(" {}={}", key, in_brief(value->node()));
  }
  if (const auto label = fields.find("label")) entry.label = label->text();

  std::optional<std::string> why_not;
  try {
    if (const auto* optimal = std::get_if<OptimalOptions>(&entry.options)) {
      optimal->limits.validate();
      Problem posed = problem;
      posed.minimize_at = optimal->minimize_at;
      if (!posed.minimize_at.empty()) validate(posed);
    }
    why_not = objection(problem, entry.options);
  } catch (const InputError& error) {
    item.blame(error);
  }
  if (why_not) item.fail(fmt::format("the policy '{}' does not apply: {}", kind.name, *why_not));
  return entry;
}

}  // namespace

std::vector<std::string> policy_names() {
  std::vector<std::string> names;
  for (const PolicyKind& kind : policy_kinds()) names.push_back(kind.name);
  return names;
}

std::vector<std::string> policy_option_keys(const std::string& name) {
  return kind_named(name).keys;
}

std::vector<PolicyEntry> read_policies(const Value& list, const Problem& problem) {
  const auto items = list.items(most_policies);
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
  const Node nothing;
  const Fields no_options(study.child(nothing, "policies"), {});
  std::vector<PolicyEntry> entries;
  std::string first_objection;
  for (const PolicyKind& kind : policy_kinds()) {
    if (!kind.is_default) continue;
    PolicyEntry entry{kind.name, kind.name, kind.read(no_options, problem), study.place()};
    if (const auto why_not = objection(problem, entry.options)) {
      notes.push_back(fmt::format("'{}' is left out: {}", kind.name, *why_not));
      if (first_objection.empty()) first_objection = *why_not;
    } else {
      entries.push_back(std::move(entry));
    }
  }
  if (entries.empty()) study.fail("no policy applies: " + first_objection);
  return entries;
}

}  // namespace multistage::app
