#pragma once

#include <memory>
#include <optional>

#include <multistage/evaluate/detail/evaluator.hpp>

namespace multistage {

using Effort = Evaluator::Effort;

/// A policy and how it does.
struct Candidate {
  std::shared_ptr<const TestPolicy> policy;
  Performance performance;

  double risk() const { return performance.risk.value; }
};

/// Assesses the many candidates of a search on one problem. One caller at a time.
class CandidateEvaluator {
 public:
  explicit CandidateEvaluator(const Problem& problem);
  CandidateEvaluator(const CandidateEvaluator&) = delete;
  CandidateEvaluator& operator=(const CandidateEvaluator&) = delete;

  const Problem& problem() const { return problem_; }
  /// Nothing if the problem has no Statistic.
  const std::optional<Walk>& walk() const { return walk_; }
  /// See Statistic::coefficients; empty if there is none.
  std::span<const Statistic::Line> lines() const;
  /// Whether a small change in a policy makes only a small change in how it does.
  bool is_smooth() const { return walk_ && !walk_->has_atoms(); }

  /// The least information, or for Goal::cross the mean, that one observation brings under a
  /// hypothesis.
  double information(std::size_t hypothesis) const { return information_[hypothesis]; }
  /// The order of magnitude of the observations that a good test takes.
  double typical_observations() const;

  /// Spent on evaluating so far; see Accuracy.
  double work() const { return evaluator_ ? evaluator_->work() : 0; }

  Candidate operator()(std::shared_ptr<const TestPolicy> policy, Effort effort,
                       const Questions& questions = {});

  /// A test that was evaluated in full, with the answers to further questions. Those may come from
  /// another grid, so the figures by which it was held to error targets stand if they are the
  /// closer.
  Candidate with_answers(const Candidate& test, const Questions& questions);

 private:
  Problem problem_;
  std::optional<Walk> walk_;
  std::optional<Evaluator> evaluator_;
  std::vector<double> information_;
};

}  // namespace multistage
