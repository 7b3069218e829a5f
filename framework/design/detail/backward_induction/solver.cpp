#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/backward_induction/induction.hpp>
#include <multistage/design/detail/backward_induction/solver.hpp>
#include <multistage/design/detail/backward_induction/totals.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {
namespace {

/// A problem is refused if its coarsest grid needs more work than this, and more than was allowed.
constexpr double max_work = 1e11;
constexpr double max_cells = 1e7;
constexpr double max_schedules = 8e5;
/// In log-likelihood.
constexpr double widest_cell = 0.3;
/// The tolerance of the coarsest grid that is still of use.
constexpr double loosest = 0.03;
/// A grid that needs too much work is tried again with its tolerance raised by this factor.
constexpr double tolerance_growth = 1.2;

// What comes off the bound is the tolerance over one of these, so that together they leave most of
// it to the rows that are left out and to splitting, which save far more work.
constexpr double slack_divisor = 8;
constexpr double negligible_divisor = 50;
constexpr double horizon_divisor = 4;
constexpr double tails_divisor = 1000;
/// A bound's rows are this many times the tolerance apart, as a share of a typical total. A row is
/// undercharged by its spacing at most.
constexpr double bound_row_spacing = 0.6;
/// A test loses only a small multiple of the square of a cell's width, so that square may be this
/// many times the tolerance.
constexpr double test_cell_factor = 50;
/// In standard deviations of a stage: wider cells misjudge what it tells. A law that has to be
/// convolved is blurred more.
constexpr double widest_cell_in_sds = 0.35;
constexpr double widest_convolved_cell_in_sds = 0.27;

// For foreseeing the work, which decides the grid but enters no bound.
constexpr double sds_of_a_law = 10;    ///< The width of a stage's law, in standard deviations.
constexpr double work_per_cell = 500;  ///< Of finding a law from the family's density of the sum.
/// How far the work of one solution, over what was foreseen, may correct the next forecast.
constexpr Interval work_corrections{0.6, 5};

/// Chooses the horizon and the grid for a RowInduction, and takes what they cost off its bound.
class BackwardInduction final : public Solver {
 public:
  BackwardInduction(const CandidateEvaluator& evaluator, const Limits& limits)
      : evaluator_(evaluator),
        walk_(*evaluator.walk()),
        limits_(limits),
        stage_(typical_stage(evaluator, limits)),
        components_(components_of(walk_)),
        step_sds_(walk_.step_sds()) {
    const Problem& problem = evaluator.problem();
    const auto lines = evaluator.lines();
    const auto step = [&](auto values, auto out) { walk_.statistic().increments(values, out); };
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto atoms = discretise(*problem.model, problem.hypotheses[i].parameters, step);
      for (std::size_t j = 0; j < i; ++j) {
        pairs_.push_back({i, j, decay_of(atoms, lines[i], lines[j])});
        least_gap_ = std::min(least_gap_, std::abs(lines[j].slope - lines[i].slope));
      }
    }
    observations_ =
        std::clamp<double>(evaluator.typical_observations(), first_sizes(limits).smallest,
                           limits.total().value_or(largest_stage));
  }

  Solution solve(std::span<const double> losses, const Accuracy& accuracy) override {
    // The grid for one accuracy must not wander from one trial of the losses to the next.
    const double factor = factors_.try_emplace(accuracy.work, work_factor_).first->second;
    const Plan plan = choose(losses, {accuracy.tolerance, accuracy.work / factor}, Purpose::test);
    if (plan.grid.axis.is_exact()) {
      const Plan whole = plan_for(losses, accuracy.tolerance, Purpose::both);
      // Solving every row gives the test and its proof at once, which is worth some more work.
      if (whole.grid.axis.is_exact() && whole.work <= std::min(3 * plan.work, 2 * accuracy.work))
        return run(whole, losses);
    }
    Solution solution = run(plan, losses);
    work_factor_ =
        std::clamp(solution.work / plan.work, work_corrections.from, work_corrections.to);
    return solution;
  }

  Solution bound(std::span<const double> losses, const Accuracy& accuracy) override {
    const double work = accuracy.work / work_factor_;
    Plan proof = choose(losses, {accuracy.tolerance, work}, Purpose::bound);
    // A bound is lower by up to twice its plan's tolerance, and its work grows as a high power of
    // that. So one that cannot be close is not worth much work.
    if (proof.is_work_limited && 2 * proof.tolerance > close_proof)
      proof = choose(losses, {accuracy.tolerance, work / 3}, Purpose::bound);
    return run(proof, losses);
  }

 private:
  enum class Purpose { test, bound, both };
  struct Pair {
    std::size_t first;
    std::size_t second;
    double decay;  ///< Of Bhattacharyya's affinity, per observation.
  };
  struct Plan {
    RowGrid grid;
    double tolerance = 0;
    double stage = 0;  ///< A typical size.
    double work = 0;
    bool is_work_limited = false;
  };

  /// `atoms` are the steps under `truth`.
  static double decay_of(std::span<const Atom> atoms, const Statistic::Line& truth,
                         const Statistic::Line& rival) {
    double distance = 0;  // Hellinger's, squared: one less the affinity, without the rounding.
    double affinity = 0;
    for (const auto& [value, mass] : atoms) {
      const double half = ((rival.slope - truth.slope) * value + rival.drift - truth.drift) / 2;
      distance += mass * std::pow(std::expm1(half), 2) / 2;
      affinity += mass * std::exp(half);
    }
    return affinity > 0.9 ? -std::log1p(-distance) : -std::log(std::max(affinity, 1e-8));
  }

  Solution run(const Plan& plan, std::span<const double> losses) {
    const Axis& axis = plan.grid.axis;
    // A law's lost tails count once a stage, and are sought to the next power of 100.
    const double precision =
        plan.tolerance / tails_divisor / std::sqrt(1 + observations_ / plan.stage);
    const double cutoff = walk_.negligible(std::pow(100, std::floor(std::log10(precision) / 2)));
    const bool for_bound = plan.grid.relaxed && !axis.is_exact();
    const std::tuple key(axis.kind, axis.step, cutoff, for_bound);
    constexpr std::size_t max_kept = 3;
    if (inductions_.size() == max_kept && !inductions_.contains(key)) inductions_.clear();
    RowInduction& induction =
        inductions_.try_emplace(key, evaluator_, axis, std::llround(plan.stage), cutoff, for_bound)
            .first->second;

    Solution solution = induction.solve(plan.grid, limits_, losses);
    solution.can_refine = !plan.is_work_limited;
    const Count last = plan.grid.totals.back();
    if (plan.grid.relaxed && last != limits_.total()) {
      solution.start = [start = solution.start,
                        cut = loss_after(losses, last - limits_.smallest())](auto& sizes) {
        Start result = start(sizes);
        result.lower_bound -= cut;
        return result;
      };
    }
    return solution;
  }

  /// At least the mean loss of deciding after this many observations, and so at least what any
  /// test loses by being cut short there.
  double loss_after(std::span<const double> losses, Count observations) const {
    double total = 0;
    for (const auto& [i, j, decay] : pairs_) {
      total += std::exp((std::log(losses[i]) + std::log(losses[j])) / 2 - decay * observations);
    }
    return total;
  }

  /// The last row: far enough that a test cut short there loses `loss` at most, and one stage more.
  Count horizon(std::span<const double> losses, double loss) const {
    Count observations = first_sizes(limits_).smallest;
    while (loss_after(losses, observations - limits_.smallest()) > loss &&
           observations < largest_stage) {
      observations = round_up(observations + observations / 32 + 1, limits_.multiple_of);
    }
    return std::min(observations, limits_.total().value_or(observations));
  }

  /// The limit on a stage's size that is likelier to bind, if rows are closer together than it.
  std::optional<Count> binding_size(double spacing) const {
    const bool near_least = stage_ <= 1.5 * limits_.smallest() || !limits_.max_stage_size;
    if (near_least && limits_.smallest() > std::max<double>(spacing, limits_.multiple_of))
      return limits_.smallest();
    return limits_.max_stage_size ? std::optional(limits_.largest()) : std::nullopt;
  }

  /// A test's risk is flat about its best sizes and edges, so it needs a far coarser grid than a
  /// bound, which is lower by a row's price and by what splitting adds to a stage's variance.
  Plan plan_for(std::span<const double> losses, double tolerance, Purpose purpose) const {
    const Costs& costs = evaluator_.problem().costs;
    const double cheapest_stage = costs.of(limits_.smallest());
    const double least_risk =
        cheapest_stage + std::min(costs.observation * observations_ / 4, std::ranges::min(losses));
    double spacing = purpose == Purpose::bound ? bound_row_spacing * tolerance * observations_ : 0;
    if (purpose == Purpose::test) {
      spacing =
          std::max(2 * tolerance * observations_, std::sqrt(tolerance * stage_ * observations_));
    }
    const double stage = std::max(stage_, spacing);
    const double stage_sd = step_sds_.from * std::sqrt(stage);
    const double nat = 1 / walk_.statistic().steepness();
    double cell = std::sqrt(test_cell_factor * tolerance) * std::min(2 * stage_sd, nat);
    if (purpose != Purpose::test) {
      const double mass_loss = std::ranges::max(components_, {}, &Component::mass_loss).mass_loss;
      // A law that has to be convolved is split several times on the way.
      cell = std::sqrt(
          tolerance / (needs_convolving(walk_) ? 5 : 2) /
          (1 / (6 * stage_sd * stage_sd) + mass_loss * (0.3 + observations_ / stage) / 3));
    }
    cell = std::min(
        {cell, widest_cell * nat,
         (needs_convolving(walk_) ? widest_convolved_cell_in_sds : widest_cell_in_sds) * stage_sd});
    const bool exact = walk_.lattice() && walk_.lattice()->step >= cell / 2;
    Plan plan{{.axis = exact ? Axis::lattice_of(walk_) : Axis{Axis::Kind::grid, cell},
               .relaxed = purpose != Purpose::test,
               .shortest = exact || purpose != Purpose::test
                               ? 1
                               : std::llround((needs_convolving(walk_) ? 2 : 1.2) *
                                              std::pow(cell / step_sds_.from, 2)),
               .slack = tolerance / slack_divisor,
               .negligible = tolerance / negligible_divisor *
                             (purpose == Purpose::both ? cheapest_stage : least_risk)},
              tolerance,
              stage};
    const Count last =
        horizon(losses, tolerance * least_risk / (purpose == Purpose::both ? 1 : horizon_divisor));
    const RowSpacing rows{spacing, observations_, binding_size(spacing)};
    const double widest = rows.period.value_or(limits_.largest());
    const double fewest =
        std::max(last / widest, (spacing > 0 ? std::min<double>(last, observations_) : last) /
                                    std::max<double>(spacing, limits_.multiple_of));
    if (fewest <= max_schedules) plan.grid.totals = row_totals(limits_, last, rows);
    plan.work = fewest <= max_schedules ? work(plan) : infinity;
    return plan;
  }

  /// Infinite if the memory would be too great.
  double work(const Plan& plan) const {
    const Problem& problem = evaluator_.problem();
    const RowGrid& grid = plan.grid;
    const double rows = grid.totals.size();
    const double borders = problem.hypotheses.size() - 1.0;
    const double evidence = evidence_needed(problem);
    const double per_nat = 1 / least_gap_ / grid.axis.step;
    const double reach = evidence + std::log(negligible_divisor / plan.tolerance);
    const double width = 2 * reach * per_nat;
    // Where sampling is free under a hypothesis, a stage pays as far as there is any risk.
    const auto is_free = [](const Component& component) { return component.paid == 0; };
    const double lead = evidence + std::log(1 + observations_ / plan.stage) / 2;
    const double open =
        (lead + (std::ranges::any_of(components_, is_free) ? reach : lead)) * per_nat;
    const double terms =
        std::min(width, sds_of_a_law * step_sds_.to * std::sqrt(2 * plan.stage) / grid.axis.step);
    const auto rows_within = [&](double observations) {
      return std::ranges::upper_bound(grid.totals, grid.totals[0] + observations) -
             grid.totals.begin();
    };
    const SizeRange range = useful_sizes(limits_, problem.costs);
    const double span = rows_within(range.largest - range.smallest);
    const double sizes = std::min(span, larger_stage_can_hurt(limits_)
                                            ? rows / 2
                                            : 6 + 2 * std::sqrt(rows_within(observations_)));
    double layers = 0;
    if (limits_.max_stages && *limits_.max_stages <= grid.totals.back() / limits_.smallest()) {
      const double enough = problem.costs.stage > 0 ? 10 + 10 * observations_ / stage_ : rows;
      layers = std::min<double>(*limits_.max_stages, enough);
    }
    const double kept = layers > 0 ? 2 * rows : std::min(rows, 2 * span + 2);
    if (kept * borders * width > max_cells || std::max(1.0, layers) * rows > max_schedules)
      return infinity;
    const double searches =
        (open / block_width + 0.7) * sizes * work_of_continuation(std::llround(terms));
    const double stopping = work_of_stopping(std::llround(width), std::ssize(components_));
    const double whole = sds_of_a_law * step_sds_.to * std::sqrt(2 * plan.stage) / grid.axis.step;
    const double laws =
        std::min(span, rows) * components_.size() *
        (needs_convolving(walk_) ? 4 * whole * (whole + 100) : work_per_cell * whole);
    return (grid.relaxed ? laws : laws / 4) +
           rows * borders *
               (layers > 0 ? (layers - 1) * searches + layers * stopping : searches + stopping);
  }

  /// The finest grid that the tolerance needs and the work allows.
  Plan choose(std::span<const double> losses, const Accuracy& accuracy, Purpose purpose) const {
    for (double tolerance = accuracy.tolerance;; tolerance *= tolerance_growth) {
      Plan plan = plan_for(losses, tolerance, purpose);
      plan.is_work_limited = tolerance > accuracy.tolerance;
      if (plan.work <= accuracy.work) return plan;
      if (tolerance < loosest) continue;
      if (plan.work <= max_work) return plan;
      throw InputError(fmt::format(
          "the optimal test would have to be planned over {} observations in too many stages; "
          "raise multiple_of or max_stage_size, lower max_stages or max_total, or move the "
          "hypotheses apart",
          horizon(losses, evaluator_.problem().costs.observation)));
    }
  }

  const CandidateEvaluator& evaluator_;
  const Walk& walk_;
  Limits limits_;
  double stage_;         ///< A typical size.
  double observations_;  ///< A typical total.
  std::vector<Component> components_;
  Interval step_sds_;
  double least_gap_ = infinity;  ///< Between the slopes of two hypotheses.
  std::vector<Pair> pairs_;
  std::map<double, double> factors_;  ///< The work factor in use, for each amount of work allowed.
  double work_factor_ = 1;            ///< The work of the last test, over what was foreseen.
  std::map<std::tuple<Axis::Kind, double, double, bool>, RowInduction> inductions_;
};

}  // namespace

std::unique_ptr<Solver> make_backward_induction(const CandidateEvaluator& evaluator,
                                                const Limits& limits) {
  return std::make_unique<BackwardInduction>(evaluator, limits);
}

}  // namespace multistage
