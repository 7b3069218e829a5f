#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/design/assess.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/policy/fixed_looks.hpp>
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

const PolicyKind& kind_of(const Value& item) {
  return *find_policy_kind(
      item.word_or("name", "{name: optimal, max_stages: 3}").one_of(policy_names(), "policy"));
}

std::optional<Value> errors_of(const Value& item) {
  auto label = item.peek("errors_of");
  return label && !label->is_null() ? label : std::nullopt;
}

/// The problem with these error targets in place of its own, or of its penalties.
Problem with_targets(Problem problem, const std::vector<double>& errors) {
  problem.prices_errors = true;
  for (std::size_t i = first_with_error(problem); i < problem.hypotheses.size(); ++i) {
    problem.hypotheses[i].error_target = errors[i];
    problem.hypotheses[i].penalty = 1;
    problem.hypotheses[i].losses.clear();
  }
  return problem;
}

bool has_looks_within(const TestPolicy& policy, const Limits& limits) {
  const auto* looks = dynamic_cast<const FixedLooks*>(&policy);
  if (looks == nullptr || std::ssize(looks->totals()) > limits.max_stages.value_or(largest_stage))
    return false;
  Count taken = 0;
  for (const Count total : looks->totals()) {
    const Count size = total - taken;
    if (size < limits.smallest() || size > limits.largest(taken) || size % limits.multiple_of != 0)
      return false;
    taken = total;
  }
  return limits.first_stage.value_or(looks->totals().front()) == looks->totals().front();
}

/// Makes a policy design `source` first, and take that one's errors as its targets.
void take_errors_from(const PolicyEntry& source, PolicySpecification& specification) {
  specification.errors_of = source.label;
  specification.design = [source, own = specification](const Problem& problem,
                                                       const Questions& questions) {
    const Design other = source.specification.design(problem, {});
    const Performance& theirs = other.performance;
    std::vector<double> errors;
    for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
      // An exact figure gets its rounding error, so that the other policy itself meets the targets.
      const Estimate& error =
          i == 0 && other.worst_error ? other.worst_error->error : theirs.hypotheses[i].error;
      errors.push_back(error.value + (theirs.method == Method::exact ? 2 * error.error : 0));
      if (i >= first_with_error(problem) && !(error.value > error.error && errors.back() < 1))
        throw InputError(
            fmt::format("the error of {} under {} is {:.3g}, which cannot be a target; check that "
                        "policy's bounds",
                        quote(source.label), quote(problem.hypotheses[i].name), error.value));
    }
    Design design = own.design(with_targets(problem, errors), questions);
    // The other policy meets these targets too, and a search may miss it.
    if (own.role != PolicySpecification::Role::optimum || own.minimizes_worst ||
        design.error_ignoring_futility || problem.sides == 2 || is_reduced(problem) ||
        !has_looks_within(*other.policy, own.limits))
      return design;
    Performance rival = assess(design.problem, *other.policy, questions);
    if (rival.method == Method::exact && rival.risk.value < design.performance.risk.value) {
      rival.warnings = std::move(design.performance.warnings);
      design.policy = other.policy;
      design.performance = std::move(rival);
    }
    return design;
  };
}

/// Follows each `errors_of` to a policy that has none.
void link_errors(const std::vector<Value>& items, std::vector<PolicyEntry>& entries,
                 std::size_t index, std::size_t depth) {
  const auto wanted = errors_of(items[index]);
  if (!wanted || entries[index].specification.errors_of) return;
  std::vector<std::string> labels;
  labels.reserve(entries.size());
  for (const PolicyEntry& entry : entries) labels.push_back(entry.label);
  auto source = std::ranges::find(labels, wanted->text());
  if (source == labels.end()) source = std::ranges::find(labels, wanted->one_of(labels, "label"));
  if (depth == entries.size())
    wanted->fail(
        "'errors_of' leads back to this policy; name one that has its own errors, such as a "
        "'given' plan");
  link_errors(items, entries, source - labels.begin(), depth + 1);
  take_errors_from(entries[source - labels.begin()], entries[index].specification);
}

/// The label is the user's, or else has the options; `read_policies` shortens it where it can.
PolicyEntry read_policy(const Value& item, const Problem& problem) {
  const PolicyKind& kind = kind_of(item);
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
  if (kind.is_designed) keys.emplace_back("errors_of");
  const Fields fields(item, keys);
  const auto source = errors_of(item);
  if (source && !has_likelihoods(problem))
    source->fail_at_key("a crossing makes no errors; remove 'errors_of'");
  // Whether a policy applies does not depend on the values of its targets.
  const Problem posed =
      source ? with_targets(problem, std::vector(problem.hypotheses.size(), 0.05)) : problem;
  PolicyEntry entry{kind.name, kind.name, kind.specify(fields, posed), item.place()};
  for (const PolicyOption& option : kind.options) {
    const auto value = fields.find_given(option.key);
    if (value) entry.label += fmt::format(" {}={}", option.key, in_brief(value->node()));
  }
  if (source) entry.label += " errors_of=" + source->text();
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
  for (std::size_t i = 0; i < entries.size(); ++i) link_errors(items, entries, i, 0);
  return entries;
}

bool needs_objective(const Value& list) {
  const auto needs_one = [](const Value& item) {
    return kind_of(item).is_designed && !errors_of(item);
  };
  return std::ranges::any_of(list.items(max_policies), needs_one);
}

std::vector<PolicyEntry> default_policies(const Value& study, const Problem& problem,
                                          std::vector<std::string>& notes) {
  std::vector<PolicyEntry> entries;
  std::string first_objection;
  for (const PolicyKind& kind : policy_kinds()) {
    if (!kind.is_default || (is_reduced(problem) && !kind.takes_nuisance)) continue;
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
