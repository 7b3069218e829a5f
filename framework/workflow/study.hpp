#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <multistage/design/design.hpp>
#include <multistage/design/fixed_looks.hpp>
#include <multistage/plugin/registry.hpp>
#include <multistage/simulate/simulate.hpp>
#include <multistage/workflow/front_end.hpp>
#include <multistage/workflow/source.hpp>

namespace multistage::workflow {

/// A policy with its options read: how to design it, and what reports need to know of it.
struct PolicySpecification {
  /// The parts that policies can play in a comparison.
  enum class Role { other, optimum, best_single_stage, best_constant_stage, fully_sequential };

  std::function<Design(const Problem&, const Questions&)> design;
  /// Why it has no meaning for the problem, with the remedy.
  std::optional<std::string> objection;
  Role role = Role::other;
  Limits limits;  ///< That the user has set.
  /// Where it minimises the cost of sampling, if not under the priors.
  std::vector<WeightedParameters> minimize_at;
  bool minimizes_worst = false;  ///< It does so at the point where it costs most.
  /// Its stage sizes depend on the evidence alone, so that they can be plotted beside another's.
  bool is_sized_by_evidence = false;
  /// Its users know it by its expected size under the null.
  bool is_judged_under_null = false;
  /// The label of the policy whose error rates are its targets, if it has those in place of the
  /// study's.
  std::optional<std::string> errors_of;
  /// Of a spending design.
  std::optional<Spending> spending;
};

/// One entry of `policies`.
struct PolicyEntry {
  std::string name;   ///< "optimal", "sprt", ...
  std::string label;  ///< Unique in the study: the user's, or made from the name and options.
  PolicySpecification specification;
  std::string place;  ///< "trial.yaml:9:5", to put before an error that designing it raises.
};

/// A range of one parameter, along which operating characteristics are wanted.
struct Curve {
  std::string parameter;
  std::vector<double> values;
  std::vector<Parameters> points;  ///< The whole distribution at each of `values`.
};

/// One point of the sweep: a valid problem, and policies to which it raises no objection.
struct Case {
  std::vector<std::pair<std::string, double>> swept;  ///< Dotted path and value, in file order.
  Problem problem;
  std::vector<PolicyEntry> policies;
  std::vector<Parameters> evaluate_at;
  std::optional<Curve> curve;
  std::optional<SimulationOptions> simulation;
};

struct Study {
  std::string source;  ///< The file's name, as the user gave it.
  std::string text;    ///< Its content, in UTF-8.
  std::vector<Case> cases;
  std::vector<std::string> notes;  ///< For the user: a default policy left out, and why.
};

/// Throws InputError, with the source's name, the line and the column, for anything that is not a
/// valid study of these families.
Study read_study(const Source& source, const Registry& families, const FrontEnd& front_end = {});

/// The text of a study file, in UTF-8, and not yet checked. Throws InputError if it is too large.
std::string read_study_text(const Source& source);

/// A JSON Schema (draft 7) of study files for these families, by which editors complete and check
/// them. It knows each key in its usual spelling, and each value's domain, but not the rules that
/// tie values together.
std::string study_schema(const Registry& families);

struct StarterOptions {
  bool two_arms = false;  ///< `time-to-event` always has them.
  bool as_json = false;   ///< And so with no comments.
};

/// The command `init`: whichever of the three below fits.
std::string starter_study(const std::string& family, const Registry& families,
                          const StarterOptions& options, const FrontEnd& front_end = {});

/// A commented study of the two examples in a family's schema, with every policy.
std::string starter_study(const std::string& family, const std::string& description,
                          const Schema& schema, const FrontEnd& front_end = {});

/// A study that compares two arms of the family, or of `time-to-event`; with comments, or as JSON.
/// Throws InputError if there is no such family, or its arms cannot be compared.
std::string two_arm_starter_study(const std::string& family, const Registry& families, bool as_json,
                                  const FrontEnd& front_end = {});

/// The same study as `starter_study`, as JSON.
std::string starter_study_json(const std::string& family, const Schema& schema);

}  // namespace multistage::workflow
