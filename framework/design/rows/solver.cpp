#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/rows/induction.hpp>
#include <multistage/design/rows/totals.hpp>
#include <multistage/model/quadrature.hpp>

namespace multistage {
namespace {

/// A problem is refused if its coarsest grid needs more work than this, and more than was allowed.
constexpr double most_work = 1e11;
constexpr double most_cells = 1e7;
constexpr double most_schedules = 8e5;
/// In log-likelihood.
constexpr double widest_cell = 0.3;
/// The tolerance of the coarsest grid that is still of use.
constexpr double loosest = 0.03;

/// Chooses the horizon and the grid for a RowInduction, and takes what they cost off its bound.
class RowSolver final : public Solver {
 public:
  RowSolver(const Judge& judge, const Limits& limits)
      : judge_(judge),
        walk_(*judge.walk()),
        limits_(limits),
        stage_(typical_stage(judge, limits)),
        components_(components_of(walk_)) {
    const Problem& problem = judge.problem();
    const auto lines = judge.lines();
    const auto step = [&](auto values, auto out) { walk_.statistic().increments(values, out); };
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto atoms = discretise(*problem.model, problem.hypotheses[i].parameters, step);
      const double sd = std::sqrt(moments_of(atoms).variance);
      step_sds_ = {std::min(step_sds_.from, sd), std::max(step_sds_.to, sd)};
      for (std::size_t j = 0; j < i; ++j) {
        pairs_.push_back({i, j, decay_of(atoms, lines[i], lines[j])});
        least_gap_ = std::min(least_gap_, std::abs(lines[j].slope - lines[i].slope));
      }
    }
    observations_ = std::clamp<double>(judge.typical_observations(), first_sizes(limits).smallest,
                                       limits.total().value_or(largest_stage));
  }

  Solution solve(std::span<const double> losses, const Accuracy& accuracy) override {
    // The grid for one accuracy must not wander from one trial of the losses to the next.
    const double factor = factors_.try_emplace(accuracy.work, work_factor_).first->second;
    const Plan plan = choose(losses, {accuracy.tolerance, accuracy.work / factor}, Purpose::test);
    if (plan.grid.axis.is_exact()) {
      const Plan whole = plan_for(losses, accuracy.tolerance, Purpose::both);
      if (whole.grid.axis.is_exact() && whole.work <= std::min(3 * plan.work, 2 * accuracy.work))
        return run(whole, losses);
    }
    Solution solution = run(plan, losses);
    work_factor_ = std::clamp(solution.work / plan.work, 0.6, 5.0);
    return solution;
  }

  Solution bound(std::span<const double> losses, const Accuracy& accuracy) override {
    const double work = accuracy.work / work_factor_;
    Plan proof = choose(losses, {accuracy.tolerance, work}, Purpose::bound);
    // A bound is lower by up to twice its plan's tolerance, and its work grows as a high power of
    // that. So one that cannot be close is not worth much work.
    if (proof.held_back && 2 * proof.tolerance > close_proof)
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
    bool held_back = false;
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
    const double precision = plan.tolerance / 1000 / std::sqrt(1 + observations_ / plan.stage);
    const double cutoff = walk_.negligible(std::pow(100, std::floor(std::log10(precision) / 2)));
    const bool for_bound = plan.grid.relaxed && !axis.is_exact();
    const std::tuple key(axis.kind, axis.step, cutoff, for_bound);
    constexpr std::size_t most_kept = 3;
    if (inductions_.size() == most_kept && !inductions_.contains(key)) inductions_.clear();
    RowInduction& induction =
        inductions_.try_emplace(key, judge_, axis, std::llround(plan.stage), cutoff, for_bound)
            .first->second;

    Solution solution = induction.solve(plan.grid, limits_, losses);
    solution.can_refine = !plan.held_back;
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
    const Costs& costs = judge_.problem().costs;
    const double cheapest_stage = costs.observation * limits_.smallest() + costs.stage;
    const double least_risk =
        cheapest_stage + std::min(costs.observation * observations_ / 4, std::ranges::min(losses));
    double spacing = purpose == Purpose::bound ? 0.6 * tolerance * observations_ : 0;
    if (purpose == Purpose::test) {
      spacing =
          std::max(2 * tolerance * observations_, std::sqrt(tolerance * stage_ * observations_));
    }
    const double stage = std::max(stage_, spacing);
    const double stage_sd = step_sds_.from * std::sqrt(stage);
    const double nat = 1 / walk_.statistic().steepness();
    double cell = std::sqrt(50 * tolerance) * std::min(2 * stage_sd, nat);
    if (purpose != Purpose::test) {
      const double leak = std::ranges::max(components_, {}, &Component::leak).leak;
      // A law that has to be convolved is split several times on the way.
      cell = std::sqrt(tolerance / (needs_convolving(walk_) ? 5 : 2) /
                       (1 / (6 * stage_sd * stage_sd) + leak * (0.3 + observations_ / stage) / 3));
    }
    cell = std::min({cell, widest_cell * nat, (needs_convolving(walk_) ? 0.27 : 0.35) * stage_sd});
    const bool exact = walk_.comb() && walk_.comb()->step >= cell / 2;
    Plan plan{
        {.axis = exact ? Axis::comb_of(walk_) : Axis{Axis::Kind::grid, cell},
         .relaxed = purpose != Purpose::test,
         .shortest = exact || purpose != Purpose::test
                         ? 1
                         : std::llround((needs_convolving(walk_) ? 2 : 1.2) *
                                        std::pow(cell / step_sds_.from, 2)),
         .slack = tolerance / 8,
         .negligible = tolerance / 50 * (purpose == Purpose::both ? cheapest_stage : least_risk)},
        tolerance,
        stage};
    const Count last = horizon(losses, tolerance * least_risk / (purpose == Purpose::both ? 1 : 4));
    const RowSpacing rows{spacing, observations_, binding_size(spacing)};
    const double widest = rows.period.value_or(limits_.largest());
    const double fewest =
        std::max(last / widest, (spacing > 0 ? std::min<double>(last, observations_) : last) /
                                    std::max<double>(spacing, limits_.multiple_of));
    if (fewest <= most_schedules) plan.grid.totals = row_totals(limits_, last, rows);
    plan.work = fewest <= most_schedules ? work(plan) : infinity;
    return plan;
  }

  /// Infinite if the memory would be too great.
  double work(const Plan& plan) const {
    const Problem& problem = judge_.problem();
    const RowGrid& grid = plan.grid;
    const double rows = grid.totals.size();
    const double borders = problem.hypotheses.size() - 1.0;
    const double evidence = evidence_needed(problem);
    const double per_nat = 1 / least_gap_ / grid.axis.step;
    const double reach = evidence + std::log(50 / plan.tolerance);
    const double width = 2 * reach * per_nat;
    // Where sampling is free under a hypothesis, a stage pays as far as there is any risk.
    const auto is_free = [](const Component& component) { return component.paid == 0; };
    const double lead = evidence + std::log(1 + observations_ / plan.stage) / 2;
    const double open =
        (lead + (std::ranges::any_of(components_, is_free) ? reach : lead)) * per_nat;
    const double taps =
        std::min(width, 10 * step_sds_.to * std::sqrt(2 * plan.stage) / grid.axis.step);
    const auto rows_within = [&](double observations) {
      return std::ranges::upper_bound(grid.totals, grid.totals[0] + observations) -
             grid.totals.begin();
    };
    const SizeRange range = useful_sizes(limits_, problem.costs);
    const double span = rows_within(range.largest - range.smallest);
    const double sizes = std::min(
        span, can_strand(limits_) ? rows / 2 : 6 + 2 * std::sqrt(rows_within(observations_)));
    double layers = 0;
    if (limits_.max_stages && *limits_.max_stages <= grid.totals.back() / limits_.smallest()) {
      const double enough = problem.costs.stage > 0 ? 10 + 10 * observations_ / stage_ : rows;
      layers = std::min<double>(*limits_.max_stages, enough);
    }
    const double kept = layers > 0 ? 2 * rows : std::min(rows, 2 * span + 2);
    if (kept * borders * width > most_cells || std::max(1.0, layers) * rows > most_schedules)
      return infinity;
    const double searches =
        (open / block_width + 0.7) * sizes * work_of_outlook(std::llround(taps));
    const double stopping = work_of_stopping(std::llround(width), std::ssize(components_));
    const double whole = 10 * step_sds_.to * std::sqrt(2 * plan.stage) / grid.axis.step;
    const double laws = std::min(span, rows) * components_.size() *
                        (needs_convolving(walk_) ? 4 * whole * (whole + 100) : 500 * whole);
    return (grid.relaxed ? laws : laws / 4) +
           rows * borders *
               (layers > 0 ? (layers - 1) * searches + layers * stopping : searches + stopping);
  }

  /// The finest grid that the tolerance needs and the work allows.
  Plan choose(std::span<const double> losses, const Accuracy& accuracy, Purpose purpose) const {
    for (double tolerance = accuracy.tolerance;; tolerance *= 1.2) {
      Plan plan = plan_for(losses, tolerance, purpose);
      plan.held_back = tolerance > accuracy.tolerance;
      if (plan.work <= accuracy.work) return plan;
      if (tolerance < loosest) continue;
      if (plan.work <= most_work) return plan;
      throw InputError(fmt::format(
          "the optimal test would have to be planned over {} observations in too many stages; "
          "raise multiple_of or max_stage_size, lower max_stages or max_total, or move the "
          "hypotheses apart",
          horizon(losses, judge_.problem().costs.observation)));
    }
  }

  const Judge& judge_;
  const Walk& walk_;
  Limits limits_;
  double stage_;         ///< A typical size.
  double observations_;  ///< A typical total.
  std::vector<Component> components_;
  Interval step_sds_{infinity, 0};  ///< Of one observation's move, over the hypotheses.
  double least_gap_ = infinity;     ///< Between the slopes of two hypotheses.
  std::vector<Pair> pairs_;
  std::map<double, double> factors_;  ///< The work factor in use, for each amount of work allowed.
  double work_factor_ = 1;            ///< The work of the last test, over what was foreseen.
  std::map<std::tuple<Axis::Kind, double, double, bool>, RowInduction> inductions_;
};

}  // namespace

std::unique_ptr<Solver> make_row_solver(const Judge& judge, const Limits& limits) {
  return std::make_unique<RowSolver>(judge, limits);
}

}  // namespace multistage
