#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/design/targets/edges.hpp>
#include <multistage/design/targets/incumbent.hpp>
#include <multistage/design/targets/multipliers.hpp>
#include <multistage/design/targets/outcomes.hpp>
#include <multistage/design/targets/search.hpp>

namespace multistage {
namespace {

/// The share of the cost within which a test is taken to have reached its bound.
constexpr double usual_closeness = 2e-4;
/// First stages that differ by less than this share are not searched apart.
constexpr double narrow = 0.005;

/// Whether single outcomes matter: the count of a whole test spreads over few values.
bool has_small_counts(const Judge& judge) {
  constexpr double many_values = 40;
  const auto& comb = judge.walk()->comb();
  return comb &&
         judge.step_sd() * std::sqrt(judge.typical_observations()) < many_values * comb->step;
}

/// For the trials of the multipliers.
Accuracy search_accuracy(const Judge& judge, const Accuracy& accuracy) {
  return {
      std::max(accuracy.tolerance, has_small_counts(judge) ? usual_closeness : coarse_tolerance),
      accuracy.work / 16};
}

/// A little more than any test within the limits can cost.
double greatest_cost(const Costs& costs, const Limits& limits) {
  if (!limits.total()) return infinity;
  return 1.001 * *limits.total() * (costs.observation + costs.stage / limits.smallest());
}

/// A range of first stages.
struct Branch {
  SizeRange sizes;
  double value = 0;          ///< An estimate of its bound.
  PerTarget multipliers;     ///< Where that is reached.
  bool open = true;          ///< Whether it is still to be searched.
  double without_coins = 0;  ///< An estimate of its bound for tests that toss no coin.
};

class TargetSearch {
 public:
  TargetSearch(Judge& judge, Solver& solver, const Limits& limits, const Accuracy& accuracy,
               Incumbent& incumbent)
      : judge_(judge),
        problem_(judge.problem()),
        targets_(problem_),
        solver_(solver),
        limits_(limits),
        accuracy_(accuracy),
        incumbent_(incumbent),
        closeness_(has_small_counts(judge) ? usual_closeness : 2 * usual_closeness),
        multipliers_(judge, solver, search_accuracy(judge, accuracy),
                     [this](const Candidate& test) {
                       incumbent_.note(test);
                       all_exact_ = all_exact_ && test.performance.method == Method::exact;
                     }) {
    if (has_small_counts(judge)) outcomes_.emplace(judge);
  }

  /// Gives the peak over all first stages.
  Peak run() {
    const SizeRange first = first_sizes(limits_);
    const Peak root = multipliers_.maximise(first, 2 * closeness_, ceiling(), 2.5 * accuracy_.work);
    // Under its second hypothesis, a power-one test with changes would take too long to follow.
    if (problem_.goal == Goal::power_one && !all_exact_) outcomes_.reset();
    bias_ = root.value - multipliers_.estimate(first).value;
    branches_ = {{first, std::max(least_cost(), root.value), root.trial->multipliers}};
    if (is_promising(branches_[0])) explore(0, root);
    while (work() < (std::isfinite(cost()) ? 3 : 10) * accuracy_.work) {
      const auto next = std::ranges::min_element(branches_, {}, [](const Branch& branch) {
        return branch.open ? branch.value : infinity;
      });
      if (!next->open || !is_promising(*next)) break;
      const double closeness = is_narrow(next->sizes) ? closeness_ / 2 : 2 * closeness_;
      const Peak peak =
          multipliers_.maximise(next->sizes, closeness, ceiling(), 3 * accuracy_.work);
      explore(next - branches_.begin(), peak);
    }
    return root;
  }

  /// Whether the best test is further from every branch's bound than the grids can explain.
  bool leaves_gap() const {
    return cost_to_beat() >
           (1 + 5 * usual_closeness) * std::ranges::min(branches_, {}, &Branch::value).value;
  }
  double work() const {
    return multipliers_.work() + fine_work_ + (outcomes_ ? outcomes_->work() : 0);
  }

  /// The least of the branches' bounds. The lowest is solved again, at its own multipliers, while
  /// that can raise it.
  Bounds certify() {
    std::vector<double> proven(branches_.size(), -infinity);
    const auto count_in = [&](const Trial& trial) {
      for (std::size_t b = 0; trial.solution.has_bounds && b < proven.size(); ++b) {
        proven[b] = std::max(proven[b], trial.solution.start(branches_[b].sizes).lower_bound -
                                            targets_.priced(trial.multipliers));
      }
    };
    std::ranges::for_each(multipliers_.trials(), count_in);
    std::ranges::for_each(fine_, count_in);
    std::vector<PerTarget> solved;
    for (const Trial& trial : fine_) {
      if (trial.solution.has_bounds) solved.push_back(trial.multipliers);
    }
    for (double spent = 0; spent < accuracy_.work / 4;) {
      const auto lowest = std::ranges::min_element(proven);
      const Branch& branch = branches_[lowest - proven.begin()];
      const bool is_close = *lowest >= std::min(cost(), branch.value) * (1 - closeness_);
      if (is_close || std::ranges::count(solved, branch.multipliers) > 0) break;
      const Trial trial{solved.emplace_back(branch.multipliers),
                        solver_.bound(targets_.per_hypothesis(branch.multipliers),
                                      {3 * accuracy_.tolerance, accuracy_.work})};
      spent += trial.solution.work;
      count_in(trial);
    }
    double estimated = infinity;
    for (std::size_t b = 0; b < proven.size(); ++b) {
      const double value = std::max(branches_[b].value, branches_[b].without_coins);
      estimated =
          std::min(estimated, std::max(proven[b], bound_from_tests(value - gain_of_fine_, value)));
    }
    const double least = std::max(least_cost(), std::ranges::min(proven));
    return {least, least < (1 - close_proof) * cost() ? std::optional(estimated) : std::nullopt};
  }

 private:
  double cost() const { return incumbent_.cost(); }
  /// With atoms, another test may pay less for its errors' bounds, and is sought while that is
  /// cheap.
  double cost_to_beat() const {
    return !judge_.is_smooth() && work() < accuracy_.work ? cost() : std::min(cost(), reached_);
  }
  double least_cost() const {
    return problem_.costs.observation * first_sizes(limits_).smallest + problem_.costs.stage;
  }

  /// A range whose bound is this high has no test worth finding.
  double ceiling() const {
    return std::min(cost_to_beat() * (1 - closeness_), greatest_cost(problem_.costs, limits_));
  }
  bool is_promising(const Branch& branch) const { return branch.value < ceiling(); }
  /// Of the first stage. With free stages, the least size is as good as any.
  bool has_choice() const { return useful_sizes(limits_, problem_.costs).count() > 1; }
  static bool is_narrow(const SizeRange& sizes) {
    return sizes.largest - sizes.smallest <= 2 * narrow * sizes.largest;
  }

  /// Seeks a test from the branch's peak, and splits the branch unless that settles it.
  void explore(std::size_t index, const Peak& peak) {
    Branch& branch = branches_[index];
    branch.open = false;
    if (peak.value >= branch.value * (1 - 5 * closeness_))
      branch.multipliers = peak.trial->multipliers;
    branch.value = std::max(branch.value, peak.value);
    // A range that lies between two of the solver's rows is left to them.
    if (peak.first_stage == 0)
      branch.without_coins = cost() - problem_.costs.observation *
                                          (branch.sizes.largest - branch.sizes.smallest + 1) / 2;
    if (peak.first_stage == 0 || !is_promising(branch)) return;
    const SizeRange sizes = branch.sizes;
    if (is_narrow(sizes) || !outcomes_ || index == 0) find_test(branch, peak);
    if (is_narrow(sizes) || !is_promising(branch) || !has_choice()) return;

    const Count room = static_cast<Count>(narrow * peak.first_stage) / sizes.step * sizes.step;
    const Count low = std::max(sizes.smallest, peak.first_stage - room);
    const Count high = std::min(sizes.largest, peak.first_stage + room);
    branch.sizes = {low, high, sizes.step};
    branch.open = true;
    const Branch whole = branch;
    for (const SizeRange& part : {SizeRange{sizes.smallest, low - sizes.step, sizes.step},
                                  SizeRange{high + sizes.step, sizes.largest, sizes.step}}) {
      if (part.largest < part.smallest) continue;
      const Peak known = multipliers_.estimate(part);
      const bool is_higher = known.value + bias_ > whole.value;
      branches_.push_back({part, is_higher ? known.value + bias_ : whole.value,
                           is_higher ? known.trial->multipliers : whole.multipliers});
    }
  }

  void find_test(Branch& branch, const Peak& peak) {
    const Trial* trial = peak.trial;
    Count first = peak.first_stage;
    if (!outcomes_ || !trial->solution.can_refine) std::tie(trial, first) = refined(branch, peak);
    branch.multipliers = trial->multipliers;
    const TablePolicy bayes(first, trial->solution.table);
    if (!outcomes_) return tune(bayes, trial->multipliers);

    const auto improve = [&](const TablePolicy& start, const PerTarget& multipliers) {
      const auto [found, least] =
          outcomes_->improve(start, multipliers, {branch.value * (1 + closeness_), cost()},
                             outcomes_->work() + accuracy_.work);
      if (found) incumbent_.offer(found);
      return least;
    };
    const double least = improve(bayes, trial->multipliers);
    // Only one of the branch's first stages was searched.
    const SizeRange& sizes = branch.sizes;
    if (is_narrow(sizes) || !has_choice()) {
      branch.without_coins =
          least -
          (has_choice() ? problem_.costs.observation * (sizes.largest - sizes.smallest) / 4 : 0);
    }
    const auto is_far = [&] {
      return cost() > std::max(branch.value, least) * (1 + 10 * closeness_);
    };
    if (std::exchange(has_fallen_back_, true) || !is_far()) return;
    // Moving edges is cruder, and is left for a test whose outcomes were too many to search.
    if (least == 0) return tune(bayes, trial->multipliers);
    const auto improve_from = [&](const Peak& start) {
      if (start.trial == nullptr || start.first_stage == 0 || start.trial == trial) return;
      improve(TablePolicy(start.first_stage, start.trial->solution.table),
              start.trial->multipliers);
    };
    // Where max_total binds, the errors can swing widely while the bound hardly moves. A far closer
    // search for its peak then gives a better start.
    multipliers_.maximise(sizes, closeness_ / 1000, infinity,
                          multipliers_.work() + accuracy_.work / 2);
    const Peak near = multipliers_.nearest_to_targets(sizes);
    improve_from(near);
    // Changes to single outcomes may be too weak to reach the targets, but can always use up room.
    if (is_far()) improve_from(multipliers_.within_targets(peak, sizes));
    for (const double factor : {1.04, 1.12, 1.3}) {
      if (near.trial != nullptr && is_far()) improve_from(multipliers_.scaled(near, factor, sizes));
    }
  }

  void tune(const TablePolicy& bayes, const PerTarget& multipliers) {
    const auto tuned =
        tune_edges(judge_, bayes, multipliers, {usual_closeness / 2, accuracy_.work});
    if (!tuned) return;
    incumbent_.offer(*tuned);
    double allowance = 0;
    for (std::size_t i = 0; tuned->performance.method != Method::exact && i < targets_.size(); ++i)
      allowance +=
          multipliers[i] * tuned->performance.hypotheses[targets_.hypothesis(i)].error.error;
    reached_ = std::min(
        reached_, tuned->risk() - std::min(1.2 * allowance, 10 * usual_closeness * tuned->risk()));
  }

  /// The Bayes test on the finest grid, with multipliers that allow for the change of grid.
  std::pair<const Trial*, Count> refined(const Branch& branch, const Peak& peak) {
    std::pair best(peak.trial, peak.first_stage);
    double least_miss = infinity;
    PerTarget multipliers = peak.trial->multipliers;
    SizeRange sizes = branch.sizes;
    constexpr int most_rounds = 3;
    constexpr double small_miss = 0.015;
    for (int round = 0; round < most_rounds; ++round) {
      const Trial& trial = fine_.emplace_back(
          Trial{multipliers, solver_.solve(targets_.per_hypothesis(multipliers),
                                           {accuracy_.tolerance, accuracy_.work / 2})});
      fine_work_ += trial.solution.work;
      const Count first = trial.solution.start(sizes).size;
      if (first == 0) break;
      const Candidate test =
          judge_(std::make_shared<TablePolicy>(first, trial.solution.table), Effort::brief);
      const PerTarget excesses = targets_.excesses(test.performance);
      if (round == 0) {
        const double value =
            std::inner_product(excesses.begin(), excesses.end(), multipliers.begin(), test.risk());
        gain_of_fine_ = std::max(gain_of_fine_, peak.value - value);
      }
      const PerTarget misses = targets_.misses(test.performance);
      const PerTarget weights = multipliers_.weights(multipliers, misses);
      double square = 0;
      for (std::size_t i = 0; i < misses.size(); ++i)
        square += weights[i] * std::min(1.0, misses[i] * misses[i]);
      if (square >= least_miss) break;
      std::tie(least_miss, best) = std::pair(square, std::pair(&trial, first));
      if (outcomes_ || square < small_miss * small_miss || fine_work_ > accuracy_.work / 2) break;
      multipliers = multipliers_.corrected(multipliers, test.performance);
      sizes.smallest = sizes.largest = first;
    }
    return best;
  }

  Judge& judge_;
  const Problem& problem_;
  Targets targets_;
  Solver& solver_;
  Limits limits_;
  Accuracy accuracy_;
  Incumbent& incumbent_;
  double closeness_;
  MultiplierSearch multipliers_;
  std::optional<OutcomeSearch> outcomes_;
  std::vector<Branch> branches_;  ///< Between them, every first stage.
  double bias_ = 0;               ///< By which the solver's coarse grid understates a bound.
  std::deque<Trial> fine_;
  double fine_work_ = 0;
  double gain_of_fine_ =
      0;  ///< By how much a Bayes test on the fine grid has beaten the coarse one.
  /// The least cost, less what was paid for the errors' own bounds, as any other test would pay it.
  double reached_ = infinity;
  bool has_fallen_back_ = false;
  bool all_exact_ = true;  ///< The brief evaluations so far.
};

/// Fewer stages, for a short test of small counts.
std::vector<Limits> fewer_stages(const Judge& judge, const Limits& limits) {
  constexpr Count few_stages = 6;
  constexpr double few_observations = 400;
  std::vector<Limits> fewer;
  if (judge.problem().goal != Goal::decide || !has_small_counts(judge) ||
      judge.typical_observations() >= few_observations)
    return fewer;
  for (Count stages = 2; stages <= few_stages && stages < limits.max_stages.value_or(largest_stage);
       ++stages)
    fewer.emplace_back(limits).max_stages = stages;
  return fewer;
}

/// Slightly lower limits on the total, for small counts. Where that limit binds, the errors jump
/// with the last stage's critical value, and a lower limit can bring one that suits the targets.
std::vector<Limits> lower_totals(const Judge& judge, const Limits& limits) {
  std::vector<Limits> lower;
  if (!has_small_counts(judge) || !limits.max_total) return lower;
  for (const Count steps : {1, 2, 4}) {
    const Count total = *limits.max_total - steps * limits.multiple_of;
    if (total >= limits.first_stage.value_or(limits.smallest()))
      lower.emplace_back(limits).max_total = total;
  }
  return lower;
}

/// Rounder stage sizes, if atoms leave the figures of the test `found` in doubt. Fewer totals are
/// then reached, so the errors are known more closely, and less of each target is kept back.
std::optional<Limits> rounder_stages(const Judge& judge, const Limits& limits,
                                     const Performance& found) {
  if (judge.is_smooth() || judge.problem().goal != Goal::decide ||
      found.risk.error < 5 * usual_closeness * found.risk.value)
    return std::nullopt;
  // Rounding to a hundredth of the first stage costs about the square of that.
  const Count unit = limits.multiple_of;
  Limits rounder = limits;
  for (rounder.multiple_of = unit * std::max<Count>(2, found.first_stage / 100 / unit);
       rounder.multiple_of > unit; rounder.multiple_of -= unit) {
    if (rounder.smallest() <= rounder.largest() &&
        limits.first_stage.value_or(0) % rounder.multiple_of == 0)
      return rounder;
  }
  return std::nullopt;
}

/// A search that knows nothing of earlier ones, not even which evaluations they found slow.
void offer_best_within(const Problem& problem, const Limits& limits, const Accuracy& accuracy,
                       Incumbent& incumbent) {
  try {
    Judge judge(problem);
    Incumbent own(judge, limits);
    TargetSearch(judge, *make_solver(judge, limits), limits, accuracy, own).run();
    incumbent.offer(own.take());
  } catch (const InputError&) {
    // No test within these limits meets the targets.
  }
}

/// First stages a little smaller than `found`. The best one can lie between the rows of a backward
/// induction, or beside one that was searched for it.
std::vector<Limits> nearby_first_stages(const Judge& judge, const Limits& limits, Count found) {
  std::vector<Limits> nearby;
  if (!has_small_counts(judge) || limits.first_stage) return nearby;
  for (Count steps = found / 100 / limits.multiple_of; steps > 0; steps /= 2) {
    const Count size = found - steps * limits.multiple_of;
    if (size >= limits.smallest()) nearby.emplace_back(limits).first_stage = size;
  }
  return nearby;
}

}  // namespace

TargetedTest meet_targets(Judge& judge, Solver& solver, const Limits& limits,
                          const Accuracy& accuracy) {
  Incumbent incumbent(judge, limits);
  TargetSearch search(judge, solver, limits, accuracy, incumbent);
  const Peak root = search.run();
  if (search.leaves_gap() && !judge.is_smooth()) incumbent.offer_ruled_tests();
  // Where the errors jump the search can miss a test, which it may yet find within tighter limits.
  const auto search_within = [&](const std::vector<Limits>& tighter, double work_left) {
    for (const Limits& each : tighter) {
      if (!search.leaves_gap() || work_left < 0) return;
      const auto other = make_solver(judge, each);
      TargetSearch narrower(judge, *other, each, {accuracy.tolerance, accuracy.work / 2},
                            incumbent);
      narrower.run();
      work_left -= narrower.work();
    }
  };
  if (incumbent.cost() > (1 + close_proof) * root.value)
    search_within(lower_totals(judge, limits), accuracy.work);
  search_within(fewer_stages(judge, limits), 2 * accuracy.work);
  if (std::isfinite(incumbent.cost())) {
    const auto rounder = rounder_stages(judge, limits, incumbent.performance());
    search_within(nearby_first_stages(judge, limits, incumbent.performance().first_stage),
                  accuracy.work);
    if (rounder) offer_best_within(judge.problem(), *rounder, accuracy, incumbent);
  }
  Candidate best = incumbent.take();
  return {std::move(best), search.certify(), root.trial->multipliers};
}

CoarseTest coarse_test(Judge& judge, const Limits& limits, const Accuracy& accuracy,
                       const PerTarget& guess) {
  const auto solver = make_solver(judge, limits);
  const SizeRange first = first_sizes(limits);
  if (!judge.problem().has_error_targets()) {
    const Solution solution =
        solver->solve(error_weights(judge.problem()), search_accuracy(judge, accuracy));
    return {std::make_shared<TablePolicy>(solution.start(first).size, solution.table),
            {},
            solution.work};
  }
  MultiplierSearch search(judge, *solver,
                          search_accuracy(judge, {accuracy.tolerance, accuracy.work / 2}),
                          [](const Candidate&) {});
  const Peak peak =
      search.maximise(first, 5 * usual_closeness, greatest_cost(judge.problem().costs, limits),
                      accuracy.work, guess);
  return {std::make_shared<TablePolicy>(peak.first_stage, peak.trial->solution.table),
          peak.trial->multipliers, search.work()};
}

}  // namespace multistage
