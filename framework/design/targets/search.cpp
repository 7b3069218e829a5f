#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/ruled.hpp>
#include <multistage/design/targets/calibration.hpp>
#include <multistage/design/targets/classical.hpp>
#include <multistage/design/targets/dual_model.hpp>
#include <multistage/design/targets/search.hpp>
#include <multistage/design/targets/second_stage.hpp>

namespace multistage {
namespace {

/// After this many multiplications, the search takes the first test that meets the targets.
constexpr double most_work = 2e10;

class TargetSearch {
 public:
  TargetSearch(Judge& judge, Solver& solver, const Limits& limits, double tolerance)
      : judge_(judge),
        problem_(judge.problem()),
        solver_(solver),
        limits_(limits),
        tolerance_(tolerance),
        classical_(judge) {}

  TargetedTest run() {
    if (const auto total = limits_.total(); total && !classical_.could_suffice(*total)) {
      refuse(classical_.nearest(*total).performance);
    }
    Calibration rough(problem_, maker(std::max(tolerance_, coarse_tolerance), Effort::rough),
                      first_guess());
    rough.approach(0.01, 30);
    // A coarse grid's bound may be a mere estimate.
    result_.lower_bound = -infinity;

    Calibration fine(problem_, maker(tolerance_, Effort::full), rough.knobs());
    const double closeness = std::max(1e-3, 2 * tolerance_);
    fine.limit([this] { return is_spent(); });
    first_stages_.clear();
    if (!fine.approach(closeness, 10)) {
      climb_dual(closeness);
      search_gap(closeness);
    }
    if (auto single =
            classical_.smallest({limits_.smallest(), limits_.largest(), limits_.multiple_of}))
      offer(*single);
    if (judge_.walk()->comb()) adjust_second_stage();
    // Where the gap is still wide, as with very loose targets, equal stages may fall into it.
    if (limits_ == Limits{} && judge_.walk()->comb() && !is_spent() &&
        (!best_ || best_->risk() > 1.01 * result_.lower_bound)) {
      offer(judge_(design_policy(judge_, ConstantOptions{}), Effort::full));
    }
    if (!best_) refuse(nearest_.value());
    result_.policy = best_->policy;
    return result_;
  }

 private:
  bool is_spent() const { return work_ > most_work; }

  /// What a little less error costs a sequential test.
  Knobs first_guess() const {
    Knobs knobs;
    const Costs& costs = problem_.costs;
    for (std::size_t i = 0; i < problem_.hypotheses.size(); ++i) {
      const double per_nat = costs.observation / judge_.pace(i) + costs.observation + costs.stage;
      knobs.push_back(std::log(per_nat) - std::log(*problem_.hypotheses[i].error_target));
    }
    return knobs;
  }

  static std::vector<double> losses_of(Knobs knobs) {
    for (double& knob : knobs) knob = std::exp(knob);
    return knobs;
  }

  Solution solve(const Knobs& knobs, double tolerance) {
    const std::vector<double> losses = losses_of(knobs);
    Solution solution = solver_.solve(losses, tolerance);
    work_ += solution.work;
    double bound = solution.lower_bound;
    for (std::size_t i = 0; i < losses.size(); ++i)
      bound -= losses[i] * *problem_.hypotheses[i].error_target;
    if (bound > result_.lower_bound) {
      result_ = {nullptr, bound, solution.proven, losses};
      for (std::size_t i = 0; i < losses.size(); ++i)
        result_.penalties[i] /= problem_.hypotheses[i].prior;
      dual_knobs_ = knobs;
    }
    return solution;
  }

  /// With `first_stage`, that size replaces the Bayes test's own.
  Calibration::Maker maker(double tolerance, Effort effort, std::optional<Count> first_stage = {}) {
    return [=, this](const Knobs& knobs) {
      const Solution solution = solve(knobs, tolerance);
      first_stages_.push_back(solution.first_stage);
      Candidate candidate = judge_(
          std::make_shared<TablePolicy>(first_stage.value_or(solution.first_stage), solution.table),
          effort);
      if (effort == Effort::full) offer(candidate);
      std::vector<double> excess;
      for (std::size_t i = 0; i < knobs.size(); ++i) {
        excess.push_back(candidate.performance.hypotheses[i].error.value -
                         *problem_.hypotheses[i].error_target);
      }
      model_.add(candidate.risk(), std::move(excess));
      return candidate;
    };
  }

  void offer(const Candidate& candidate) {
    const double excess = excess_error(problem_, candidate.performance);
    if (!nearest_ || excess < excess_error(problem_, *nearest_)) nearest_ = candidate.performance;
    if (excess > 0) return;
    if (!best_ || candidate.risk() < best_->risk()) best_ = candidate;
  }

  void climb_dual(double closeness) {
    const Calibration::Maker make = maker(tolerance_, Effort::full);
    double factor = 1.3;
    for (int trial = 0; trial < 30 && !is_spent(); ++trial) {
      const std::vector<double> centre = losses_of(dual_knobs_);
      Knobs knobs = model_.peak(centre, factor);
      if (model_.at(knobs) - model_.at(centre) < closeness / 4 * std::abs(model_.at(centre)))
        return;
      for (double& knob : knobs) knob = std::log(knob);
      make(knobs);
      factor = std::clamp(std::pow(factor, knobs == dual_knobs_ ? 1.5 : 0.75), 1.05, 3.0);
    }
  }

  /// The errors jump past their targets, most of all where the first stage changes. So each first
  /// stage seen beside the jump is held, while the rest of the test adapts.
  void search_gap(double closeness) {
    const std::set<Count> sizes(first_stages_.end() - std::min<Count>(4, std::ssize(first_stages_)),
                                first_stages_.end());
    const double resolution = judge_.is_smooth() ? closeness : 0.01;
    Calibration free(problem_, maker(tolerance_, Effort::full), dual_knobs_);
    if (!free.approach(closeness, 1)) free.settle(0, resolution);
    if (limits_.max_stages == 1) return;
    for (const Count size : sizes) {
      if (best_ && (is_spent() || best_->risk() <= result_.lower_bound * (1 + closeness / 2)))
        return;
      Calibration held(problem_, maker(tolerance_, Effort::full, size), dual_knobs_);
      held.limit([this] { return is_spent(); });
      if (!held.approach(closeness, 6)) held.settle(judge_.is_smooth() ? 0 : 0.16, 2 * resolution);
    }
  }

  void adjust_second_stage() {
    if (limits_.max_stages == 1) return;
    // With two hypotheses, shifts up to one step of the lattice reach every final critical value.
    const Knobs centre = dual_knobs_;
    const double step = problem_.hypotheses.size() == 2 ? judge_.walk()->comb()->step : 0;
    SecondStageSearch search(judge_, limits_, losses_of(centre));
    for (const double shift : {0.0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1.0, -1.0}) {
      if ((shift != 0 && (step == 0 || is_spent())) || search.is_spent()) break;
      Knobs knobs = centre;
      knobs[0] += shift * step / 2;
      knobs[1] -= shift * step / 2;
      const Solution solution = solve(knobs, tolerance_);
      const auto found =
          search.cheaper_than(best_ ? best_->risk() : infinity, solution, BayesDecision{knobs});
      if (found) offer(judge_(found, Effort::full));
    }
  }

  [[noreturn]] void refuse(const Performance& nearest) const {
    std::vector<std::string> errors;
    for (std::size_t i = 0; i < problem_.hypotheses.size(); ++i) {
      // Rounded up, so that asking for them succeeds.
      const Estimate& error = nearest.hypotheses[i].error;
      const double most = std::max(1.001 * (error.value + error.error), 1e-100);
      const double digit = std::pow(10, std::floor(std::log10(most)) - 2);
      errors.push_back(fmt::format(
          "{:.3g} for '{}' (target {:g})", std::min(1.0, std::ceil(most / digit) * digit),
          problem_.hypotheses[i].name, *problem_.hypotheses[i].error_target));
    }
    const auto total = limits_.total();
    throw InputError(fmt::format(
        "no test {}was found that meets the error targets; the nearest errors that can be had are "
        "{}; loosen the targets{}",
        total ? fmt::format("of at most {} observations ", *total) : "", fmt::join(errors, " and "),
        !total              ? ""
        : limits_.max_total ? ", or raise max_total"
                            : ", or raise max_stages or max_stage_size"));
  }

  Judge& judge_;
  const Problem& problem_;
  Solver& solver_;
  Limits limits_;
  double tolerance_;
  ClassicalTests classical_;
  TargetedTest result_{.lower_bound = -infinity};
  DualModel model_;
  Knobs dual_knobs_;  ///< Of the greatest bound so far.
  std::optional<Candidate> best_;
  std::optional<Performance> nearest_;  ///< To meeting the targets.
  std::vector<Count> first_stages_;
  double work_ = 0;
};

}  // namespace

TargetedTest meet_targets(Judge& judge, Solver& solver, const Limits& limits, double tolerance) {
  return TargetSearch(judge, solver, limits, tolerance).run();
}

}  // namespace multistage
