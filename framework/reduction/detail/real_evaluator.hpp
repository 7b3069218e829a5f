#pragma once

#include <map>
#include <optional>

#include <multistage/evaluate/detail/figures.hpp>
#include <multistage/inference/detail/rules.hpp>
#include <multistage/reduction/detail/count_outcomes.hpp>

namespace multistage {

/// The operating characteristics of a test of the score, under the real law of each stage's z.
///
/// Small counts are listed. A test of one or two stages is then evaluated exactly; in a longer one
/// the first stage is exact, and the rest are on a grid. Other laws have a density, or are given
/// one by Edgeworth's series. One caller at a time.
class RealEvaluator {
 public:
  /// For a reduced problem, with a hypothesis for each side.
  explicit RealEvaluator(const Problem& problem);

  const Problem& problem() const { return walk_.problem(); }
  const ScoreModel& model() const { return model_; }
  bool has_counts() const { return counts_.has_value(); }
  /// Spent so far, in multiplications.
  double work() const { return work_ + (counts_ ? counts_->tests() * work_per_test_ : 0); }

  /// Throws InputError if the test is too long to evaluate.
  Performance operator()(const TestPolicy& policy, const Questions& questions = {});

  /// The chance of rejecting the null under one truth. Unless `is_fine`, it is only good enough to
  /// compare truths, and has no error bound.
  std::pair<Estimate, Method> rejection(const TestPolicy& policy, const Parameters& truth,
                                        bool is_fine);

 private:
  /// A test under one truth, on ever finer grids; and what those do not show.
  struct Followed {
    std::vector<Flow> flows;
    bool is_exact = false;
    double shift = 0;      ///< How far in z an atom may be on the wrong side of a bound.
    double roughness = 0;  ///< See ZLaw.

    double allowance(double chance) const;
  };
  class Laws;

  Followed follow(const TestPolicy& policy, const Parameters& truth, int levels);
  /// Adds the stops to `flow`, and gives the mass that takes each further stage.
  std::map<std::size_t, std::vector<Atom>> take_first_stage(const Parameters& truth,
                                                            const Checkpoint& first,
                                                            const Schedule& rule, Flow& flow);
  void take_last_stage(const Parameters& truth, const std::vector<Atom>& from, Count size,
                       const Checkpoint& end, const Schedule& rule, Flow& flow);
  bool is_listed(const Parameters& truth, Count size, double spread) const;
  const ZLaw& law_of(const Parameters& truth, Count size);
  double lattice_shift(const Parameters& truth, Count size) const;
  double move_of(double z, Count size) const;

  Walk walk_;
  const ScoreModel& model_;
  Statistic::Line line_;  ///< The position, by the score.
  std::optional<CountOutcomes> counts_;
  std::map<std::pair<Parameters, Count>, ZLaw> laws_;
  double cutoff_ = 0;  ///< Of the evaluation under way.
  double work_per_test_;
  double work_ = 0;
};

}  // namespace multistage
