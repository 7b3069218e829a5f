#include <algorithm>
#include <cmath>

#include <multistage/design/detail/looks/best_looks.hpp>
#include <multistage/design/detail/looks/multipliers.hpp>
#include <multistage/design/detail/looks/verification.hpp>
#include <multistage/design/detail/looks/whole_bounds.hpp>
#include <multistage/design/detail/targets/classical.hpp>

namespace multistage {
namespace {

/// For each part of the search; see Accuracy.
constexpr double search_work = 1.2e9;
// Cells in the standard deviation of a short stage. Splitting adds a sixth of a cell's square to a
// stage's variance.
constexpr double cells_for_timing = 7;
constexpr double cells_for_bounds = 20;
/// A lattice with no more cells than this is searched exactly.
constexpr double cells_of_exact_lattice = 100;
/// The share of the greatest size to which looks are placed. The cost is off by about its square.
constexpr double timing_precision = 0.003;

class LookSearch {
 public:
  LookSearch(CandidateEvaluator& evaluator, const GroupSequentialOptions& options)
      : evaluator_(evaluator),
        walk_(*evaluator.walk()),
        options_(options),
        timings_(options),
        timing_(timings_.with_total((options.look_count() > 1 ? 1.8 : 1.4) *
                                    evaluator.typical_observations())) {}

  Candidate for_penalties() {
    const std::vector<double> weights = error_weights(evaluator_.problem());
    losses_ = {weights[0], weights[1] * (weights.size() - 1)};
    for (const auto& [among, first] : {std::pair(timings_.scaled_only(), 0.3),
                                       {timings_.scaled_only(), 0.3},
                                       {timings_, 0.08},
                                       {timings_, 0.08}}) {
      LookRecursion coarse = recursion(cells_for_timing);
      lower_risk(coarse, among, first, timing_precision, search_work / 2);
    }
    LookRecursion fine = finest_recursion();
    if (fine.axis().is_exact()) {
      const double risk = BayesBounds(setting(fine), timing_, losses_, true).risk();
      timing_ = timings_by_risk(setting(fine), timings_, timing_, losses_, risk, search_work / 3)
                    .front()
                    .second;
      lower_risk(fine, timings_, timing_precision, 0, search_work / 2);
    }
    return assess_looks(evaluator_,
                        {timing_, BayesBounds(setting(fine), timing_, losses_, true).bounds()});
  }

  std::optional<Candidate> for_targets() {
    const ErrorPair targets = error_targets(evaluator_.problem());
    approach(targets);
    LookRecursion coarse = recursion(cells_for_timing);
    const auto cost = [&, least = infinity](const Timing& timing) mutable {
      const Calibrated found = calibrate_bounds(setting(coarse), timing, losses_, targets, 2e-3);
      if (found.cost < least) std::tie(least, losses_) = std::pair(found.cost, found.multipliers);
      return found.cost;
    };
    const std::function<double(const Timing&)> objective = cost;
    const Timing approached = timing_;
    if (grow_until([&] { return objective(timing_) < infinity; }, 1.02)) {
      const auto is_spent = [&] { return coarse.work() > 2 * search_work; };
      const Timing even = timing_ =
          timings_.scaled_only().descend(timing_, objective, 0.08, 0.02, is_spent);
      // At fixed multipliers a timing is far quicker to judge, and most of the way is made so.
      lower_risk(coarse, timings_, 0.06, 0.01, coarse.work() + search_work / 2);
      if (!(objective(timing_) < objective(even))) timing_ = even;
      timing_ = timings_.descend(timing_, objective, 0.05, timing_precision, is_spent);
    } else {
      timing_ = approached;
    }

    LookRecursion fine = finest_recursion();
    if (fine.axis().is_exact()) {
      const auto looks =
          cheapest_whole_bounds(setting(fine), timings_, timing_, losses_, 2 * search_work);
      return held_to_targets(evaluator_, options_.binding, false, [&](const ErrorPair& asked) {
        return asked == targets ? looks : std::nullopt;
      });
    }
    return held_to_targets(evaluator_, options_.binding, true, [&](const ErrorPair& asked) {
      Calibrated found;
      const auto calibrates = [&] {
        found = calibrate_bounds(setting(fine), timing_, losses_, asked, 1e-5);
        return found.cost < infinity;
      };
      if (!grow_until(calibrates, 1.002)) return std::optional<Looks>();
      losses_ = found.multipliers;
      return std::optional(found.looks);
    });
  }

 private:
  BayesBounds::Setting setting(LookRecursion& on) const {
    return {on, walk_, options_.futility_bounds().kind != Boundary::Kind::none};
  }

  /// With so many cells in the standard deviation of a short stage of the present timing.
  LookRecursion recursion(double cells) const {
    const double stage =
        std::max(1.0, std::min<double>(timing_.front(), 0.7 * timing_.back() / timing_.size()));
    const double floor = timing_.back() / 200.0;
    const double sd = std::min(resolved_step_sd(walk_) * std::sqrt(std::max(stage, floor)),
                               3 / walk_.statistic().steepness());
    return LookRecursion::of(walk_, sd / cells, std::llround(stage), options_.binding);
  }

  LookRecursion finest_recursion() const {
    if (walk_.lattice()) {
      LookRecursion exact =
          recursion(cells_of_exact_lattice / std::sqrt(std::max(1.0, timing_.size() / 5.0)));
      if (exact.axis().is_exact()) return exact;
    }
    return recursion(timing_.size() > 10 ? cells_for_bounds / 2 : cells_for_bounds);
  }

  void lower_risk(LookRecursion& on, const Timings& among, double first, double last,
                  double max_work) {
    const auto risk = [&](const Timing& timing) {
      return BayesBounds(setting(on), timing, losses_, true).risk();
    };
    timing_ = among.descend(timing_, risk, first, last, [&] { return on.work() > max_work; });
  }

  /// An error is about inversely proportional to its multiplier, when the timing is free to follow.
  void approach(const ErrorPair& targets) {
    const Timing start = timing_;
    const double cost = evaluator_.problem().costs.of(timing_.back());
    for (const int i : {0, 1}) losses_[i] = 0.12 * cost / targets[i];
    constexpr int max_rounds = 8;
    for (int round = 0; round < max_rounds; ++round) {
      LookRecursion coarse = recursion(cells_for_timing / 2);
      lower_risk(coarse, timings_.scaled_only(), 0.12, 0.03, search_work / max_rounds);
      const Looks looks =
          coarse.follow(timing_, BayesBounds(setting(coarse), timing_, losses_, false).bounds());
      const ErrorPair ratios{looks.errors[0] / targets[0], looks.errors[1] / targets[1]};
      for (const int i : {0, 1}) losses_[i] *= std::pow(std::clamp(ratios[i], 0.2, 5.0), 0.9);
      if (std::hypot(ratios[0] - 1, ratios[1] - 1) < 0.05) break;
    }
    // Where stages are dear the errors jump, and the timing may have ended far too small.
    if (timing_.back() < start.back() / 2) timing_ = start;
  }

  /// Raises the greatest size by ever greater factors until `suffices`. False if it never does.
  bool grow_until(const std::function<bool()>& suffices, double factor) {
    constexpr double greatest_factor = 1.5;
    for (; !suffices(); factor = 1 + (factor - 1) * 1.5) {
      if (timing_.back() >= timings_.greatest_total() || factor > greatest_factor) return false;
      timing_ = timings_.grown(timing_, factor);
    }
    return true;
  }

  CandidateEvaluator& evaluator_;
  const Walk& walk_;
  const GroupSequentialOptions& options_;
  Timings timings_;
  Timing timing_;
  ErrorPair losses_{};
};

/// The best single stage, as a test of one look.
std::optional<Candidate> single_look(CandidateEvaluator& evaluator, const Timings& timings) {
  const auto single = ClassicalTests(evaluator).smallest(
      {timings.unit(), timings.greatest_total(), timings.unit()});
  if (!single) return std::nullopt;
  const Count size = single->performance.first_stage;
  const std::vector<double>& edges = single->policy->schedule(1, size)->edges();
  if (edges.size() + 1 != evaluator.problem().hypotheses.size()) return std::nullopt;
  const double low = edges.size() > 1 ? edges.front() : -infinity;
  return assess_looks(evaluator, {{size}, {{low, low, edges.back(), edges.back()}}});
}

}  // namespace

std::optional<Candidate> best_looks(CandidateEvaluator& evaluator,
                                    const GroupSequentialOptions& options) {
  LookSearch search(evaluator, options);
  if (!evaluator.problem().has_error_targets()) return search.for_penalties();
  if (options.max_total && !ClassicalTests(evaluator).could_suffice(*options.max_total))
    return std::nullopt;
  std::optional<Candidate> best = search.for_targets();
  // With small counts the search can miss a test that leaves its last look unused.
  constexpr Count few_looks = 5;
  constexpr double few_cells = 6;
  const Walk& walk = *evaluator.walk();
  const bool is_coarse =
      walk.lattice() && walk.step_sds().from * std::sqrt(evaluator.typical_observations()) <
                            few_cells * walk.lattice()->step;
  GroupSequentialOptions fewer = options;
  while (fewer.shares.empty() && --fewer.looks > 1 &&
         (!best || (is_coarse && fewer.looks < few_looks))) {
    std::optional<Candidate> other = LookSearch(evaluator, fewer).for_targets();
    if (best && (!other || other->risk() >= best->risk())) break;
    best = std::move(other);
  }
  // Where stages are dear, the search ends beside the single stage, whose errors are not both at
  // their targets.
  const bool is_nearly_single = !best || best->performance.stages.value < 1.1;
  if (!is_nearly_single || options.shares.size() > 1) return best;
  std::optional<Candidate> single = single_look(evaluator, Timings(options));
  return single && (!best || single->risk() <= best->risk()) ? single : best;
}

std::optional<Candidate> best_looks_within(CandidateEvaluator& evaluator, const Limits& limits,
                                           bool binding) {
  const Limits kept{.max_stages = limits.max_stages,
                    .multiple_of = limits.multiple_of,
                    .max_total = limits.max_total};
  if (limits != kept) return std::nullopt;
  constexpr Count enough_looks = 10;
  const Count looks = std::min({limits.max_stages.value_or(enough_looks), enough_looks,
                                limits.largest() / limits.smallest()});
  return best_looks(evaluator, {.looks = looks,
                                .binding = binding,
                                .max_total = limits.max_total,
                                .multiple_of = limits.multiple_of});
}

}  // namespace multistage
