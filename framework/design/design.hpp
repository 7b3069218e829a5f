#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <multistage/evaluate/performance.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/policy/bartroff.hpp>
#include <multistage/policy/limits.hpp>

namespace multistage {

/// The Bayes test, or the cheapest one found that meets the error targets.
struct OptimalOptions {
  Limits limits;
  /// Replaces Problem::minimize_at if not empty.
  std::vector<WeightedParameters> minimize_at;
  /// The relative gap between risk and lower bound to aim for, in [1e-9, 0.1]. By default it is
  /// chosen from the problem's kind and size.
  std::optional<double> tolerance;
  /// In place of `minimize_at`: the sampling cost is that under the distribution between the
  /// hypotheses where it is greatest (Kiefer and Weiss 1957).
  bool minimize_at_worst = false;
  /// If false, the type I error holds even if stops for the null are ignored.
  bool binding = true;
};

inline constexpr double min_tolerance = 1e-9;
inline constexpr double max_tolerance = 0.1;

struct ClosedFormOptions {};

/// Equal stages with the paper's stopping rule. Size 1 is the sequential probability ratio test.
struct ConstantOptions {
  std::optional<Count> size;  ///< By default the best.
};

/// The best single stage.
struct FixedOptions {};

using PolicyOptions =
    std::variant<OptimalOptions, BartroffOptions, ClosedFormOptions, ConstantOptions, FixedOptions>;

/// The greatest type I error over the values of a nuisance parameter.
struct WorstError {
  Estimate error;
  Parameters at;
  Method method = Method::exact;
  /// The control's values that were searched; nothing if the error is the same for them all.
  std::optional<Interval> range;
};

struct Design {
  /// As posed, with the options' `minimize_at`: the one to evaluate or simulate the policy on.
  Problem problem;
  std::shared_ptr<const TestPolicy> policy;
  Performance performance;
  /// For the optimal test: a risk that no test within the limits (and error targets) beats.
  std::optional<double> lower_bound;
  /// For the optimal test under error targets: the penalties that make the same trade.
  std::vector<double> implied_penalties;
  /// False if `lower_bound` is an estimate. One is given only where the proof is loose.
  bool lower_bound_proven = true;
  /// For the optimal test: the greatest bound that is proven, up to rounding and quadrature.
  std::optional<double> proven_lower_bound;
  /// If futility is not binding: the type I error when every stop for the null is ignored.
  std::optional<Estimate> error_ignoring_futility;

  // With a nuisance parameter; see reduction/reduction.hpp.
  std::optional<WorstError> worst_error;
  /// The type I error that may be spent on the normal scale, so that the real one meets its target.
  std::optional<double> normal_level;
  /// Under the second hypothesis's effect, with other values than the planning guess.
  std::vector<OperatingCharacteristics> other_guesses;
};

/// Throws InputError, naming the option, unless the options are valid for this valid problem.
void validate(const PolicyOptions& options, const Problem& problem);

/// Why this kind of policy has no meaning for the problem, with the remedy; nothing if it has one.
std::optional<std::string> objection(const Problem& problem, const PolicyOptions& options);

/// Builds the policy, calibrated to the error targets if there are any, and assesses it.
/// Throws InputError for an invalid problem, an `objection`, or targets that the limits rule out.
Design design(const Problem& problem, const PolicyOptions& options,
              const Questions& questions = {});

}  // namespace multistage
