#pragma once

#include <nlohmann/json_fwd.hpp>

#include <multistage/policy/restore.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/values/value.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

/// A key that a policy takes in a study, beside `name` and `label`.
struct PolicyOption {
  /// `values` is the JSON Schema of what it may be; see schema_parts.hpp.
  PolicyOption(std::string name, std::string help, const nlohmann::ordered_json& values);

  std::string key;
  std::string description;
  std::shared_ptr<const nlohmann::ordered_json> schema;
};

/// All that the workflow knows of a policy. Each is described in a file of this folder, and named
/// in list.cpp.
struct PolicyKind {
  /// What makes its tests stop, by which a report explains a decision.
  enum class Stopping {
    own_boundary,
    thresholds,  ///< The paper's StoppingRule. Such tests have a second-order risk.
    least_risk,  ///< With penalties: where going on costs more than it saves.
    after_one_stage,
  };

  std::string name;
  std::string help;         ///< A few words, for the study that `init` writes.
  bool is_default = false;  ///< A study that lists no policies gets it, if it applies.
  /// If its name alone is not enough, or it suits few problems: how a study would list it.
  std::string example;
  /// False for the user's own plan, which needs no costs, penalties or targets.
  bool is_designed = true;
  /// Whether it can be designed for a problem that `is_reduced`.
  bool takes_nuisance = false;
  Stopping stopping = Stopping::own_boundary;
  std::vector<PolicyOption> options;
  /// From the options given, of which there may be none.
  std::function<PolicySpecification(const Fields&, const Problem&)> read;
  /// From what TestPolicy::record put into a plan.
  std::function<std::shared_ptr<const TestPolicy>(const PolicyRecord&, const Problem&)> restore =
      restore_policy;

  bool has_option(const std::string& key) const;
  /// `read`, or the objection to a nuisance parameter that it does not take.
  PolicySpecification specify(const Fields& fields, const Problem& problem) const;
};

/// In the order in which messages and `init` list them.
const std::vector<PolicyKind>& policy_kinds();
std::vector<std::string> policy_names();
/// Null if there is none of this name.
const PolicyKind* find_policy_kind(std::string_view name);

/// The policy with no options, labelled with its name.
PolicyEntry default_entry(const PolicyKind& kind, const Problem& problem, const std::string& place);

/// In the order of Boundary::Kind, as studies and plans have them.
const std::vector<std::string>& boundary_names();

// For writing a `read`.

/// An option that counts observations or stages.
std::optional<Count> read_count(const Fields& fields, const std::string& key);
/// The options `minimize_at` and `binding`.
PolicyOption minimize_at_option();
PolicyOption binding_option();
/// Reads `minimize_at`. In a two-sided problem each point is also mirrored.
void read_minimize_at(const Fields& fields, const Problem& problem,
                      std::vector<WeightedParameters>& points, bool& at_worst);
bool read_binding(const Fields& fields);

/// Of a policy that a function of design/fixed_looks.hpp builds.
template <class Options>
PolicySpecification specify(const Options& options,
                            Design (*design)(const Problem&, const Options&, const Questions&),
                            const Fields& fields, const Problem& problem) {
  try {
    return {.design = [=](const Problem& posed,
                          const Questions& questions) { return design(posed, options, questions); },
            .objection = objection_to(options, problem)};
  } catch (const InputError& error) {
    fields.map().blame(error);
  }
}

/// Makes a specification design a reduced problem, if this is one, by `design_reduced`.
template <class Options>
PolicySpecification with_nuisance(PolicySpecification specification, const Options& options,
                                  const Problem& problem) {
  if (is_reduced(problem)) {
    specification.design = [=](const Problem& posed, const Questions& questions) {
      return design_reduced(posed, options, questions);
    };
  }
  return specification;
}

/// Of a policy that the library's `design` builds. An invalid option is refused at its place.
PolicySpecification specify(const PolicyOptions& options, const Fields& fields,
                            const Problem& problem);

}  // namespace multistage::workflow
