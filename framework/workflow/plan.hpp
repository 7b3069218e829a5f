#pragma once

#include <variant>

#include <multistage/evaluate/decision_table.hpp>
#include <multistage/inference/error_control.hpp>
#include <multistage/workflow/memo.hpp>
#include <multistage/workflow/results.hpp>

namespace multistage::workflow {

/// One policy of a study, frozen: all that is needed to carry the test out.
struct Plan {
  std::string program_version;  ///< That designed it.
  std::string study_source;
  std::string study_text;
  std::vector<std::pair<std::string, double>> swept;  ///< The case, if the study has a sweep.
  std::string policy_name;
  std::string policy_label;
  Limits limits;
  Problem problem;
  std::shared_ptr<const TestPolicy> policy;
  /// The chance of rejecting each hypothesis when it is true, if every stage goes as planned.
  std::vector<double> errors;
  std::vector<std::string> warnings;  ///< That were given when it was designed.
  /// If false, the test may go on after a stop for the null, and keeps its type I error.
  bool binding = true;
  /// How it keeps its type I error off plan. A plan of version 1 has none, nor has one that prices
  /// its errors.
  std::optional<ErrorControl> error_control;
  /// With a nuisance parameter: the greatest type I error over its values.
  std::optional<double> worst_error;
  std::string checksum;  ///< Of the file that it was read from, by which reports name it.
  /// What the checks of data need of each hypothesis, so that `next_step` is quick to repeat.
  std::shared_ptr<DistributionMemo> memo = std::make_shared<DistributionMemo>();
};

/// Which test of a study is meant.
struct PlanChoice {
  /// A policy's label or, if that is clear, its name. By default the first policy.
  std::optional<std::string> policy;
  /// Counted from 1. It is needed if the sweep has several cases.
  std::optional<std::size_t> case_number;
};

inline constexpr std::size_t max_table_rows = 100'000;

struct DesignOptions {
  PlanChoice choice;
  /// The most rows of the decision table. By default a short table is given whole, and of a long
  /// one only the likeliest rows.
  std::optional<std::size_t> rows;
};

/// A plan, with the figures that go into its file.
struct DesignedPlan {
  Plan plan;
  StudyResults results;                ///< Of the one case and policy.
  std::optional<DecisionTable> table;  ///< Nothing if no single number sums up the data.
};

/// The command `design`: freezes one policy of a study.
DesignedPlan design_plan(Study study, const DesignOptions& options = {},
                         const FrontEnd& front_end = {});

/// The plan file, which every later release reads. Throws InputError if it would be too large.
std::string to_json(const DesignedPlan& designed, const FrontEnd& front_end = {});
std::string to_text(const DesignedPlan& designed, const TextStyle& style = {},
                    const FrontEnd& front_end = {});
std::string to_html(const DesignedPlan& designed, const FrontEnd& front_end = {});

/// The whole decision table, with a row for each range. Throws InputError if the test has no finite
/// table.
std::string to_csv(const Plan& plan, const FrontEnd& front_end = {});

/// Reads a plan file. Throws InputError for one that is damaged, edited or too new.
Plan read_plan(const Source& source, const Registry& families, const FrontEnd& front_end = {});

/// The text of a plan file, in UTF-8, and not yet checked. Throws InputError if it is too large.
std::string read_plan_text(const Source& source);

using PlanOrStudy = std::variant<Plan, Study>;
/// Gives the families. Unless `wanted` is empty, no other than that will be asked for.
using LoadFamilies = std::function<Registry(std::string_view wanted)>;

/// For a front end that takes a study wherever it takes a plan.
PlanOrStudy read_plan_or_study(const Source& source, const LoadFamilies& families,
                               const FrontEnd& front_end = {});

/// The plan itself, if the choice fits it; or that of the study's chosen policy, designed now.
Plan choose_plan(PlanOrStudy given, const PlanChoice& choice, const FrontEnd& front_end = {});

}  // namespace multistage::workflow
