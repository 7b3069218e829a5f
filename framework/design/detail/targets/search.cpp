#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/targets/edges.hpp>
#include <multistage/design/detail/targets/incumbent.hpp>
#include <multistage/design/detail/targets/multipliers.hpp>
#include <multistage/design/detail/targets/outcomes.hpp>
#include <multistage/design/detail/targets/search.hpp>
#include <multistage/design/detail/targets/tighter_limits.hpp>

namespace multistage {
namespace {

/// First stages that differ by less than this share are not searched apart.
constexpr double narrow = 0.005;

// The work of each part, as a multiple of that of one fine solution. They keep the whole search
// near a second; a part that runs out leaves a wider gap, which is reported.
constexpr double work_of_one_iterate = 1.0 / 16;
constexpr double work_of_root = 2.5;
constexpr double work_of_branching = 3;
constexpr double work_until_first_test = 10;
constexpr double work_of_proof = 0.25;

/// The factors by which all multipliers are raised, in turn, to start from a test that has room.
constexpr std::array raising_factors{1.04, 1.12, 1.3};

/// For the iterates of the multipliers.
Accuracy search_accuracy(const CandidateEvaluator& evaluator, const Accuracy& accuracy) {
  return {std::max(accuracy.tolerance,
                   has_small_counts(evaluator) ? usual_closeness : coarse_tolerance),
          accuracy.work * work_of_one_iterate};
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
  TargetSearch(CandidateEvaluator& evaluator, Solver& solver, const Limits& limits,
               const Accuracy& accuracy, Incumbent& incumbent)
      : evaluator_(evaluator),
        problem_(evaluator.problem()),
        targets_(problem_),
        solver_(solver),
        limits_(limits),
        accuracy_(accuracy),
        incumbent_(incumbent),
        closeness_(has_small_counts(evaluator) ? usual_closeness : 2 * usual_closeness),
        multipliers_(evaluator, solver, search_accuracy(evaluator, accuracy),
                     [this](const Candidate& test) {
                       incumbent_.note(test);
                       all_exact_ = all_exact_ && test.performance.method == Method::exact;
                     }) {
    if (has_small_counts(evaluator)) outcomes_.emplace(evaluator);
  }

  /// Gives the peak over all first stages.
  Peak run() {
    const SizeRange first = first_sizes(limits_);
    const Peak root =
        multipliers_.maximise(first, 2 * closeness_, ceiling(), work_of_root * accuracy_.work);
    // Under its second hypothesis, a power-one test with changes would take too long to follow.
    if (problem_.goal == Goal::power_one && !all_exact_) outcomes_.reset();
    bias_ = root.value - multipliers_.estimate(first).value;
    branches_ = {{first, std::max(least_cost(), root.value), root.iterate->multipliers}};
    if (is_promising(branches_[0])) explore(0, root);
    while (work() <
           (std::isfinite(cost()) ? work_of_branching : work_until_first_test) * accuracy_.work) {
      const auto next = std::ranges::min_element(branches_, {}, [](const Branch& branch) {
        return branch.open ? branch.value : infinity;
      });
      if (!next->open || !is_promising(*next)) break;
      const double closeness = is_narrow(next->sizes) ? closeness_ / 2 : 2 * closeness_;
      const Peak peak = multipliers_.maximise(next->sizes, closeness, ceiling(),
                                              work_of_branching * accuracy_.work);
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
    const auto count_in = [&](const Iterate& iterate) {
      for (std::size_t b = 0; iterate.solution.has_bounds && b < proven.size(); ++b) {
        proven[b] = std::max(proven[b], iterate.solution.start(branches_[b].sizes).lower_bound -
                                            targets_.priced(iterate.multipliers));
      }
    };
    std::ranges::for_each(multipliers_.iterates(), count_in);
    std::ranges::for_each(fine_, count_in);
    std::vector<PerTarget> solved;
    for (const Iterate& iterate : fine_) {
      if (iterate.solution.has_bounds) solved.push_back(iterate.multipliers);
    }
    for (double spent = 0; spent < work_of_proof * accuracy_.work;) {
      const auto lowest = std::ranges::min_element(proven);
      const Branch& branch = branches_[lowest - proven.begin()];
      const bool is_close = *lowest >= std::min(cost(), branch.value) * (1 - closeness_);
      if (is_close || std::ranges::count(solved, branch.multipliers) > 0) break;
      const Iterate iterate{solved.emplace_back(branch.multipliers),
                            solver_.bound(targets_.per_hypothesis(branch.multipliers),
                                          {3 * accuracy_.tolerance, accuracy_.work})};
      spent += iterate.solution.work;
      count_in(iterate);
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
    return !evaluator_.is_smooth() && work() < accuracy_.work ? cost() : std::min(cost(), reached_);
  }
  double least_cost() const { return problem_.costs.of(first_sizes(limits_).smallest); }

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
      branch.multipliers = peak.iterate->multipliers;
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
                           is_higher ? known.iterate->multipliers : whole.multipliers});
    }
  }

  void find_test(Branch& branch, const Peak& peak) {
    const Iterate* iterate = peak.iterate;
    Count first = peak.first_stage;
    if (!outcomes_ || !iterate->solution.can_refine)
      std::tie(iterate, first) = refined(branch, peak);
    branch.multipliers = iterate->multipliers;
    const TablePolicy bayes(first, iterate->solution.table);
    if (!outcomes_) return tune(bayes, iterate->multipliers);

    const auto improve = [&](const TablePolicy& start, const PerTarget& multipliers) {
      const auto [found, least] =
          outcomes_->improve(start, multipliers, {branch.value * (1 + closeness_), cost()},
                             outcomes_->work() + accuracy_.work);
      if (found) incumbent_.offer(found);
      return least;
    };
    const double least = improve(bayes, iterate->multipliers);
    // Only one of the branch's first stages was searched. The others are a quarter of its width
    // away on average, and the estimate gives up the price of that.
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
    if (least == 0) return tune(bayes, iterate->multipliers);
    const auto improve_from = [&](const Peak& start) {
      if (start.iterate == nullptr || start.first_stage == 0 || start.iterate == iterate) return;
      improve(TablePolicy(start.first_stage, start.iterate->solution.table),
              start.iterate->multipliers);
    };
    // Where max_total binds, the errors can swing widely while the bound hardly moves. A far closer
    // search for its peak then gives a better start.
    multipliers_.maximise(sizes, closeness_ / 1000, infinity,
                          multipliers_.work() + accuracy_.work / 2);
    const Peak near = multipliers_.nearest_to_targets(sizes);
    improve_from(near);
    // Changes to single outcomes may be too weak to reach the targets, but can always use up room.
    if (is_far()) improve_from(multipliers_.within_targets(peak, sizes));
    for (const double factor : raising_factors) {
      if (near.iterate != nullptr && is_far())
        improve_from(multipliers_.scaled(near, factor, sizes));
    }
  }

  void tune(const TablePolicy& bayes, const PerTarget& multipliers) {
    const auto tuned =
        tune_edges(evaluator_, bayes, multipliers, {usual_closeness / 2, accuracy_.work});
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
  std::pair<const Iterate*, Count> refined(const Branch& branch, const Peak& peak) {
    std::pair best(peak.iterate, peak.first_stage);
    double least_miss = infinity;
    PerTarget multipliers = peak.iterate->multipliers;
    SizeRange sizes = branch.sizes;
    constexpr int max_rounds = 3;
    constexpr double small_miss = 0.015;
    for (int round = 0; round < max_rounds; ++round) {
      const Iterate& iterate = fine_.emplace_back(
          Iterate{multipliers, solver_.solve(targets_.per_hypothesis(multipliers),
                                             {accuracy_.tolerance, accuracy_.work / 2})});
      fine_work_ += iterate.solution.work;
      const Count first = iterate.solution.start(sizes).size;
      if (first == 0) break;
      const Candidate test =
          evaluator_(std::make_shared<TablePolicy>(first, iterate.solution.table), Effort::brief);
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
      std::tie(least_miss, best) = std::pair(square, std::pair(&iterate, first));
      if (outcomes_ || square < small_miss * small_miss || fine_work_ > accuracy_.work / 2) break;
      multipliers = multipliers_.corrected(multipliers, test.performance);
      sizes.smallest = sizes.largest = first;
    }
    return best;
  }

  CandidateEvaluator& evaluator_;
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
  std::deque<Iterate> fine_;
  double fine_work_ = 0;
  double gain_of_fine_ =
      0;  ///< By how much a Bayes test on the fine grid has beaten the coarse one.
  /// The least cost, less what was paid for the errors' own bounds, as any other test would pay it.
  double reached_ = infinity;
  bool has_fallen_back_ = false;
  bool all_exact_ = true;  ///< The brief evaluations so far.
};

/// A search that knows nothing of earlier ones, not even which evaluations they found slow.
void offer_best_within(const Problem& problem, const Limits& limits, const Accuracy& accuracy,
                       Incumbent& incumbent) {
  try {
    CandidateEvaluator evaluator(problem);
    Incumbent own(evaluator, limits);
    TargetSearch(evaluator, *make_solver(evaluator, limits), limits, accuracy, own).run();
    incumbent.offer(own.take());
  } catch (const InputError&) {
    // No test within these limits meets the targets.
  }
}

}  // namespace

TargetedTest meet_targets(CandidateEvaluator& evaluator, Solver& solver, const Limits& limits,
                          const Accuracy& accuracy) {
  Incumbent incumbent(evaluator, limits);
  TargetSearch search(evaluator, solver, limits, accuracy, incumbent);
  const Peak root = search.run();
  if (search.leaves_gap() && !evaluator.is_smooth()) incumbent.offer_threshold_policies();

  const auto search_within = [&](const std::vector<Limits>& tighter, double work_left) {
    for (const Limits& each : tighter) {
      if (!search.leaves_gap() || work_left < 0) return;
      const auto other = make_solver(evaluator, each);
      TargetSearch narrower(evaluator, *other, each, {accuracy.tolerance, accuracy.work / 2},
                            incumbent);
      narrower.run();
      work_left -= narrower.work();
    }
  };
  if (incumbent.cost() > (1 + close_proof) * root.value)
    search_within(lower_totals(evaluator, limits), accuracy.work);
  search_within(fewer_stages(evaluator, limits), 2 * accuracy.work);
  if (std::isfinite(incumbent.cost())) {
    const auto rounder = rounder_stages(evaluator, limits, incumbent.performance());
    search_within(nearby_first_stages(evaluator, limits, incumbent.performance().first_stage),
                  accuracy.work);
    if (rounder) offer_best_within(evaluator.problem(), *rounder, accuracy, incumbent);
  }
  Candidate best = incumbent.take();
  return {std::move(best), search.certify(), root.iterate->multipliers};
}

CoarseTest coarse_test(CandidateEvaluator& evaluator, const Limits& limits,
                       const Accuracy& accuracy, const PerTarget& guess) {
  const auto solver = make_solver(evaluator, limits);
  const SizeRange first = first_sizes(limits);
  if (!evaluator.problem().has_error_targets()) {
    const Solution solution =
        solver->solve(error_weights(evaluator.problem()), search_accuracy(evaluator, accuracy));
    return {std::make_shared<TablePolicy>(solution.start(first).size, solution.table),
            {},
            solution.work};
  }
  MultiplierSearch search(evaluator, *solver,
                          search_accuracy(evaluator, {accuracy.tolerance, accuracy.work / 2}),
                          [](const Candidate&) {});
  const Peak peak =
      search.maximise(first, 5 * usual_closeness, greatest_cost(evaluator.problem().costs, limits),
                      accuracy.work, guess);
  return {std::make_shared<TablePolicy>(peak.first_stage, peak.iterate->solution.table),
          peak.iterate->multipliers, search.work()};
}

}  // namespace multistage
