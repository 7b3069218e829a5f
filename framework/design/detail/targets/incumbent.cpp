#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/targets/classical.hpp>
#include <multistage/design/detail/targets/incumbent.hpp>
#include <multistage/design/detail/threshold_policies.hpp>

namespace multistage {

Incumbent::Incumbent(CandidateEvaluator& evaluator, const Limits& limits)
    : evaluator_(evaluator), targets_(evaluator.problem()), limits_(limits) {
  if (evaluator.problem().goal != Goal::decide) return;
  ClassicalTests classical(evaluator_);
  if (const auto total = limits_.total(); total && !classical.could_suffice(*total)) {
    refuse(classical.nearest(*total).performance);
  }
  const SizeRange sizes = first_sizes(limits_);
  if (const auto single = classical.smallest(sizes)) {
    offer(*single);
  } else if (limits_.total() == sizes.largest) {
    offer(classical.nearest(sizes.largest));
  }
}

void Incumbent::offer(std::shared_ptr<const TestPolicy> policy) {
  offer(evaluator_(std::move(policy), Effort::full));
}

void Incumbent::offer(const Candidate& evaluated_in_full) {
  keep_if_nearest(evaluated_in_full.performance);
  if (targets_.worst_miss(evaluated_in_full.performance) <= 0 && evaluated_in_full.risk() < cost())
    best_ = evaluated_in_full;
}

void Incumbent::note(const Candidate& test) {
  keep_if_nearest(test.performance);
  if (targets_.worst_miss(test.performance) > 0 || test.risk() >= cost()) return;
  if (test.performance.method == Method::exact) return offer(test.policy);
  if (!unconfirmed_ || test.risk() < unconfirmed_->risk()) unconfirmed_ = test;
}

void Incumbent::offer_threshold_policies() {
  const Problem& problem = evaluator_.problem();
  const bool is_pair = problem.hypotheses.size() == 2;
  const bool is_exact = evaluator_.walk()->lattice().has_value();
  const double observations = evaluator_.typical_observations();
  if (limits_.max_stages || limits_.max_total || limits_.first_stage || !(is_pair || is_exact))
    return;
  const auto try_with = [&](const auto& options) {
    try {
      offer(design_policy(evaluator_, options));
    } catch (const InputError&) {
      // It cannot meet the targets, and is only one candidate.
    }
  };
  // With free stages the sequential test is the optimum, if it spends both targets in full (Wald
  // and Wolfowitz 1948).
  const double longest = !is_exact ? 30 : is_pair ? 2e4 : 100;
  if (problem.costs.stage == 0 && observations <= longest)
    try_with(ConstantOptions{limits_.smallest()});
  if (limits_ != Limits{} || observations > longest / 10) return;
  if (problem.costs.stage > 0) try_with(ConstantOptions{});
  constexpr double few = 30;
  if (observations > few) return;
  try_with(ClosedFormOptions{});
  try_with(BartroffOptions{});
}

Candidate Incumbent::take() {
  if (unconfirmed_ && unconfirmed_->risk() < cost()) offer(unconfirmed_->policy);
  if (!best_) refuse(nearest_.value());
  return *best_;
}

void Incumbent::keep_if_nearest(const Performance& performance) {
  if (!nearest_ || targets_.worst_miss(performance) < targets_.worst_miss(*nearest_))
    nearest_ = performance;
}

void Incumbent::refuse(const Performance& nearest) const {
  std::vector<std::string> errors;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    // Rounded up, so that asking for them succeeds.
    const Estimate& error = nearest.hypotheses[targets_.hypothesis(i)].error;
    const double most = std::max(1.001 * (error.value + error.error), 1e-100);
    const double digit = std::pow(10, std::floor(std::log10(most)) - 2);
    errors.push_back(
        fmt::format("{:.3g} for '{}' (target {:g})", std::min(1.0, std::ceil(most / digit) * digit),
                    evaluator_.problem().hypotheses[targets_.hypothesis(i)].name, targets_[i]));
  }
  const auto total = limits_.total();
  throw InputError(fmt::format(
      "no test {}was found that meets the error targets; the nearest errors that can be had are "
      "{}; loosen the targets{}",
      total ? fmt::format("of at most {} observations ", *total) : "", fmt::join(errors, " and "),
      !total ? ""
      : total == limits_.first_stage && limits_.max_stages != 1
          ? ", or leave room for a second stage: raise max_total, or lower first_stage or "
            "min_stage_size"
      : limits_.max_total      ? ", or raise max_total"
      : limits_.max_stage_size ? ", or raise max_stages or max_stage_size"
                               : ", or raise max_stages or first_stage"));
}

}  // namespace multistage
