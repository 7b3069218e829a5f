#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/plugin/declaration.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {
namespace {

constexpr int starter_penalty = 2000;
constexpr int starter_stage_cost = 5;

/// The example parameters as the rest of a map: ", mean: 0, sd: 1".
struct Entries {
  std::string shared;
  std::string null;
  std::string alternative;
};

Entries entries_of(const Schema& schema, std::string_view key_quote) {
  Entries entries;
  for (const ParameterSpec& spec : schema) {
    const auto entry = [&](const std::vector<double>& values) {
      const std::string numbers = fmt::format("{}", fmt::join(values, ", "));
      const bool is_list = spec.kind == ParameterSpec::Kind::probabilities;
      return fmt::format(", {0}{1}{0}: {2}", key_quote, spec.name,
                         is_list ? fmt::format("[{}]", numbers) : numbers);
    };
    if (spec.example_null == spec.example_alternative) {
      entries.shared += entry(spec.example_null);
    } else {
      entries.null += entry(spec.example_null);
      entries.alternative += entry(spec.example_alternative);
    }
  }
  return entries;
}

std::string describe_family(const std::string& family, const std::string& description,
                            const Schema& schema) {
  std::string text = fmt::format("# {}: {}\n", family, printable(description));
  for (const ParameterSpec& spec : schema) {
    text += fmt::format("#   {}: {}; {}\n", spec.name, printable(spec.description),
                        describe_domain(spec));
  }
  return text;
}

}  // namespace

std::string starter_study(const std::string& family, const std::string& description,
                          const Schema& schema, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  std::string text = describe_family(family, description, schema);
  const Entries entries = entries_of(schema, "");
  text += entries.shared.empty()
              ? fmt::format("model: {}\n", family)
              : fmt::format("model: {{family: {}{}}}  # what all the hypotheses share\n", family,
                            entries.shared);
  text += fmt::format(R"(
# Two or more. A penalty is the loss for rejecting that hypothesis when it is true, in the unit
# of the costs. To fix error rates instead, put `error: 0.05` in place of every penalty.
hypotheses:
  - {{name: baseline{0}, prior: 0.5, penalty: {2}}}
  - {{name: alternative{1}, prior: 0.5, penalty: {2}}}

# The cost of each observation, and of setting up each stage.
costs: {{observation: 1, stage: {3}}}

# The tests to compare. The first is the one for {4} and {5}.
policies:
)",
                      entries.null, entries.alternative, starter_penalty, starter_stage_cost,
                      spell_command("design"), spell_command("next"));
  for (const PolicyKind& kind : policy_kinds()) {
    text += kind.example.empty() ? fmt::format("  - {:<12} # {}\n", kind.name, kind.help)
                                 : fmt::format("  # - {}  # {}\n", kind.example, kind.help);
  }
  return text + R"(
# Remove a # below to repeat the study at several costs, or to check it by simulation.
# sweep: {costs.stage: [2, 5, 20]}
# simulation: {replications: 100000, seed: 1}
)";
}

std::string two_arm_starter_study(const std::string& family, const Registry& families, bool as_json,
                                  const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const auto model = find_model(families, family);
  const auto [null, alternative] = example_pair(model->schema());
  const bool has_control = model != time_to_event();
  const Problem problem = reduced({model, {{.parameters = null}, {.parameters = alternative}}},
                                  {has_control ? std::optional(null) : std::nullopt});
  const bool is_normal =
      has_control && score_model(problem)->family().is_normal() && null.size() == 2;
  const Entries entries = entries_of(model->schema(), as_json ? "\"" : "");
  const std::string control = entries.null.substr(2);
  const std::string spread =
      model->schema()[is_normal ? 1 - score_model(problem)->arms().compared : 0].name;
  if (as_json) {
    return fmt::format(R"({{
  "model": {{"family": "{}"{}}},{}{}
  "hypotheses": [
    {{"name": "no effect"{}, "error": 0.025}},
    {{"name": "effect"{}, "error": 0.2}}
  ],
  "policies": [{{"name": "optimal", "max_stages": 2}}, "group-sequential", "fixed"]
}}
)",
                       model->name(), entries.shared,
                       is_normal ? "\n  \"unknown\": [\"" + spread + "\"]," : "",
                       has_control ? "\n  \"control\": {" + control + "}," : "", entries.null,
                       entries.alternative);
  }
  std::string text = describe_family(model->name(), model->description(), model->schema()) +
                     fmt::format("model: {{family: {}{}}}\n", model->name(), entries.shared);
  if (is_normal) text += "unknown: [" + spread + "]  # Its value is only a planning guess.\n";
  if (has_control)
    text +=
        "control: {" + control + "}  # A planning guess. The type I error holds whatever it is.\n";
  return text + fmt::format(R"(allocation: 1  # Treated for each control.

# The treated arm. The first error is the one-sided type I error, and the second is 1 - power.
# For a non-inferiority trial, put the first hypothesis at the margin.
hypotheses:
  - {{name: no effect{}, error: 0.025}}
  - {{name: effect{}, error: 0.2}}
# sides: 2

# Sizes count {}. The first policy is the one for {} and {}.
policies:
  - {{name: optimal, max_stages: 2}}
  - {{name: group-sequential, looks: 3, efficacy: obrien-fleming-spending}}
  - fixed
)",
                            entries.null, entries.alternative, has_control ? "both arms" : "events",
                            spell_command("design"), spell_command("next"));
}

std::string starter_study_json(const std::string& family, const Schema& schema) {
  // The ABI allows no character in a name that JSON would have to escape.
  const Entries entries = entries_of(schema, "\"");
  std::vector<std::string> names = policy_names();
  std::erase_if(names,
                [](const std::string& name) { return !find_policy_kind(name)->example.empty(); });
  return fmt::format(R"({{
  "model": {{"family": "{0}"{1}}},
  "hypotheses": [
    {{"name": "baseline"{2}, "prior": 0.5, "penalty": {4}}},
    {{"name": "alternative"{3}, "prior": 0.5, "penalty": {4}}}
  ],
  "costs": {{"observation": 1, "stage": {5}}},
  "policies": ["{6}"]
}}
)",
                     family, entries.shared, entries.null, entries.alternative, starter_penalty,
                     starter_stage_cost, fmt::join(names, "\", \""));
}

std::string starter_study(const std::string& family, const Registry& families,
                          const StarterOptions& options, const FrontEnd& front_end) {
  if (options.two_arms || fold(family) == "time_to_event")
    return two_arm_starter_study(family, families, options.as_json, front_end);
  const auto model = families.find(family);
  return options.as_json
             ? starter_study_json(model->name(), model->schema())
             : starter_study(model->name(), model->description(), model->schema(), front_end);
}

}  // namespace multistage::workflow
