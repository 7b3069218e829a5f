#include <algorithm>

#include <nlohmann/json.hpp>

#include <multistage/model/sides.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>
#include <multistage/workflow/detail/values/schema_parts.hpp>

namespace multistage::workflow {

PolicyOption::PolicyOption(std::string name, std::string help, const nlohmann::ordered_json& values)
    : key(std::move(name)),
      description(std::move(help)),
      schema(std::make_shared<const nlohmann::ordered_json>(values)) {}

bool PolicyKind::has_option(const std::string& key) const {
  return std::ranges::find(options, key, &PolicyOption::key) != options.end();
}

PolicySpecification PolicyKind::specify(const Fields& fields, const Problem& problem) const {
  if (takes_nuisance || !is_reduced(problem)) return read(fields, problem);
  return {.objection =
              "it is for one arm with no unknown parameter; use 'optimal', 'group-sequential' or "
              "'fixed'"};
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
  return {kind.name, kind.name, kind.specify(Fields(Value(nothing, place), {}), problem), place};
}

const std::vector<std::string>& boundary_names() {
  static const std::vector<std::string> names{"optimal",
                                              "none",
                                              "obrien-fleming",
                                              "pocock",
                                              "obrien-fleming-spending",
                                              "pocock-spending",
                                              "hwang-shih-decani",
                                              "power-spending"};
  return names;
}

std::optional<Count> read_count(const Fields& fields, const std::string& key) {
  const auto value = fields.find_given(key);
  return value ? std::optional<Count>(value->whole(1, largest_stage)) : std::nullopt;
}

PolicyOption minimize_at_option() {
  using namespace schema_parts;
  return {"minimize_at",
          "Where the cost of sampling is averaged, in place of the priors; or 'worst', for where "
          "it is greatest",
          any_of({one_or_more(typed("object"), max_points), words({"worst"})})};
}

PolicyOption binding_option() {
  return {"binding", "If false, the type I error holds even if stops for the null are ignored",
          schema_parts::typed("boolean")};
}

void read_minimize_at(const Fields& fields, const Problem& problem,
                      std::vector<WeightedParameters>& points, bool& at_worst) {
  const auto list = fields.find_given("minimize_at");
  if (!list) return;
  at_worst = list->is_word("worst");
  if (at_worst) return;
  if (list->node().kind == Node::Kind::scalar)
    list->must_be("'worst', a distribution's parameters, or a list of them");
  points = read_distributions(*list, problem, true);
  if (problem.sides == 1) return;
  for (std::size_t i = 0, count = points.size(); i < count; ++i) {
    const Parameters image = mirrored(problem, points[i].parameters);
    if (std::ranges::count(points, image, &WeightedParameters::parameters) > 0) continue;
    points[i].weight /= 2;
    points.push_back({image, points[i].weight});
  }
}

bool read_binding(const Fields& fields) {
  const auto binding = fields.find_given("binding");
  return !binding || binding->boolean();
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
