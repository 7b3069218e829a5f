#include <algorithm>

#include <nlohmann/json.hpp>

#include <multistage/workflow/detail/policies/kind.hpp>

namespace multistage::workflow {

PolicyOption::PolicyOption(std::string name, std::string help, const nlohmann::ordered_json& values)
    : key(std::move(name)),
      description(std::move(help)),
      schema(std::make_shared<const nlohmann::ordered_json>(values)) {}

bool PolicyKind::has_option(const std::string& key) const {
  return std::ranges::find(options, key, &PolicyOption::key) != options.end();
}

std::vector<std::string> policy_names() {
  std::vector<std::string> names;
  for (const PolicyKind& kind : policy_kinds()) names.push_back(kind.name);
  return names;
}

const PolicyKind* find_policy_kind(std::string_view name) {
  const auto found = std::ranges::find(policy_kinds(), name, &PolicyKind::name);
  return found == policy_kinds().end() ? nullptr : &*found;
}

PolicyEntry default_entry(const PolicyKind& kind, const Problem& problem,
                          const std::string& place) {
  const Node nothing;
  return {kind.name, kind.name, kind.read(Fields(Value(nothing, place), {}), problem), place};
}

std::optional<Count> read_count(const Fields& fields, const std::string& key) {
  const auto value = fields.find_given(key);
  return value ? std::optional<Count>(value->whole(1, largest_stage)) : std::nullopt;
}

PolicySpecification specify(const PolicyOptions& options, const Fields& fields,
                            const Problem& problem) {
  try {
    validate(options, problem);
    return {.design = [options](
                          const Problem& posed,
                          const Questions& questions) { return design(posed, options, questions); },
            .objection = objection(problem, options)};
  } catch (const InputError& error) {
    fields.map().blame(error);
  }
}

}  // namespace multistage::workflow
