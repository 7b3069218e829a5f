#pragma once

#include <multistage/design/detail/candidate_evaluator.hpp>
#include <multistage/design/detail/size_search.hpp>
#include <multistage/design/detail/targets/targets.hpp>

namespace multistage {

/// Single-stage tests for error targets, which cut the range of the position into one interval for
/// each hypothesis (Neyman and Pearson). The problem must have a Statistic.
class ClassicalTests {
 public:
  explicit ClassicalTests(CandidateEvaluator& evaluator);

  /// The smallest that meets the targets.
  std::optional<Candidate> smallest(const SizeRange& range);
  /// Whether any test of at most this many observations could meet them, even by tossing a coin.
  bool could_suffice(Count size);
  /// The test of this size that exceeds its targets by the least factor.
  Candidate nearest(Count size);

 private:
  /// The law of the position under each hypothesis, on common cells.
  struct Laws {
    Axis axis;
    Count size = 0;
    std::vector<std::shared_ptr<const Weights>> of;
  };

  Laws laws_of(Count size);
  /// The lowest cuts at which no error exceeds `factor` times its target, if there are any. Cuts
  /// fall between cells unless `divisible`.
  std::optional<std::vector<double>> cuts(const Laws& laws, double factor, bool divisible) const;
  /// The least size in the range that `could_suffice`, if any does.
  std::optional<Count> least_possible(const SizeRange& range);
  /// Also sets the corrections.
  Candidate assess(const Laws& laws, const std::vector<double>& cuts);

  CandidateEvaluator& evaluator_;
  const Walk& walk_;
  std::vector<std::size_t> order_;  ///< The hypotheses, from low positions to high.
  Targets targets_;
  bool on_lattice_;
  /// For each hypothesis, by what factor its true error, with its bound, exceeds the grid's.
  std::vector<double> corrections_;
  std::map<double, std::vector<Transitions>> moves_;  ///< For each spacing.
};

}  // namespace multistage
