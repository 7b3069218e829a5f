#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

/// The operating characteristics of one policy, sorted by what was asked for.
struct Figures {
  Performance performance;  ///< Its `evaluated_at` is the case's `evaluate_at`, and no more.
  std::vector<OperatingCharacteristics> curve;  ///< At each point of CaseResults::curve.
  Count curve_replications = 0;  ///< At each of those points, if they were simulated.
  /// Where some policy of the case minimises its cost, so that others can be judged there too.
  std::vector<OperatingCharacteristics> minimized_at;
  std::optional<std::uint64_t> seed;  ///< If the user asked for these figures to be simulated.
};

/// The share of another policy's risk that a policy saves, on its own measure of risk.
struct Saving {
  std::size_t over = 0;  ///< The other's index in the case.
  Estimate risk;
  std::optional<Estimate> second_order_risk;
  bool simulated = false;  ///< The errors are then standard errors, at most.
};

/// One policy in one case.
struct Result {
  PolicyEntry entry;
  Design design;
  Figures figures;                    ///< The ones to report.
  std::optional<Figures> simulation;  ///< A check on them, if the study asks for one.
  /// The risk less c EN of the fully sequential test and one stage: r' of the paper's Table 1.
  std::optional<Estimate> second_order_risk;
  std::vector<Saving> savings;  ///< Over each other policy.

  const Performance& performance() const { return figures.performance; }
  /// Whether it keeps to limits that the others need not.
  bool has_limits() const { return entry.specification.limits != Limits{}; }
  /// Whether its `minimize_at` is the point at which it costs most.
  bool minimizes_worst() const { return entry.specification.minimizes_worst; }
  const Saving* saving_over(std::size_t index) const;
};

struct CaseResults {
  std::shared_ptr<const Case> setting;
  std::optional<Curve> curve;  ///< The case's own, or one chosen for the plots.
  std::vector<Result> results;

  /// The index of the first optimal policy, which carries the user's limits; without one, of the
  /// policy with the least risk. Savings in tables are this policy's.
  std::size_t recommended = 0;

  /// The index of the first policy with this role.
  std::optional<std::size_t> find(PolicySpecification::Role role) const;
};

/// The policies of a study, compared in each of its cases.
struct StudyResults {
  Study study;
  std::vector<CaseResults> cases;
  std::vector<std::string> warnings;  ///< Of the engines, each after the name of its policy.
};

/// What may be left out, since it can take longer than all the rest.
struct StudyOptions {
  bool distributions = true;     ///< Of the numbers of observations and stages.
  bool simulation_check = true;  ///< If the study asks for one.
};

/// In place of the study's own settings.
struct SimulationSettings {
  std::optional<Count> replications;
  std::optional<std::uint64_t> seed;
};

/// The command `study`: designs and evaluates every policy in every case, in parallel. Of several
/// errors, the first in the study's order is thrown.
StudyResults run_study(Study study, const StudyOptions& options = {},
                       const FrontEnd& front_end = {});

/// The command `simulate`: the same, with every figure from simulation.
StudyResults simulate_study(Study study, const SimulationSettings& settings = {},
                            const FrontEnd& front_end = {});

/// The recommendation in a sentence, and one table.
std::string summary_text(const StudyResults& compared, const TextStyle& style = {},
                         const FrontEnd& front_end = {});
/// Every table.
std::string to_text(const StudyResults& compared, const TextStyle& style = {});
std::string to_json(const StudyResults& compared);
/// One row for each case, policy and true distribution, at full precision (RFC 4180, UTF-8).
std::string to_csv(const StudyResults& compared);
/// One web page with plots. It designs and evaluates whatever more the plots need.
std::string to_html(const StudyResults& compared, const FrontEnd& front_end = {});

}  // namespace multistage::workflow
