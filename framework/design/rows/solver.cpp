#include <algorithm>
#include <cmath>
#include <deque>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/rows/induction.hpp>
#include <multistage/model/quadrature.hpp>

namespace multistage {
namespace {

constexpr double coarse_work = 4e8;
constexpr double usual_work = 3e10;
constexpr double most_work = 6e11;
constexpr double most_cells = 1e7;
constexpr double most_schedules = 4e4;
/// In log-likelihood.
constexpr double widest_cell = 0.3;

Count round_up(Count value, Count unit) { return (value + unit - 1) / unit * unit; }

/// Chooses the horizon and the grid for a RowInduction, and takes what they cost off its bound.
class RowSolver final : public Solver {
 public:
  RowSolver(const Judge& judge, const Limits& limits)
      : judge_(judge), walk_(*judge.walk()), limits_(limits), stage_(typical_stage(judge, limits)) {
    const Problem& problem = judge.problem();
    const auto lines = judge.lines();
    const auto step = [&](auto values, auto out) { walk_.statistic().increments(values, out); };
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto atoms = discretise(*problem.model, problem.hypotheses[i].parameters, step);
      step_sd_ = std::max(step_sd_, std::sqrt(moments_of(atoms).variance));
      for (std::size_t j = 0; j < i; ++j) {
        double distance = 0;  // Hellinger's, squared: one less the affinity, without the rounding.
        double affinity = 0;
        for (const auto& [value, mass] : atoms) {
          const double half =
              ((lines[j].slope - lines[i].slope) * value + lines[j].drift - lines[i].drift) / 2;
          distance += mass * std::pow(std::expm1(half), 2) / 2;
          affinity += mass * std::exp(half);
        }
        const double decay =
            affinity > 0.9 ? -std::log1p(-distance) : -std::log(std::max(affinity, 1e-8));
        pairs_.push_back({i, j, decay});
        least_gap_ = std::min(least_gap_, std::abs(lines[j].slope - lines[i].slope));
      }
    }
  }

  Solution solve(std::span<const double> losses, double tolerance) override {
    const Costs& costs = judge_.problem().costs;
    const double least_risk =
        costs.observation * limits_.smallest() + costs.stage +
        std::min(costs.observation * judge_.typical_observations() / 4, std::ranges::min(losses));
    const Count wanted = horizon(losses, tolerance * least_risk);
    const bool binds = limits_.total() && *limits_.total() <= wanted;
    const Count last = binds ? *limits_.total() : wanted;
    Limits limits = limits_;
    if (limits.max_stages > last / limits.smallest()) limits.max_stages.reset();

    const Plan plan = choose(limits, last, tolerance);
    const Count spacing = plan.grid.spacing;
    const auto in_whole_rows = [&](bool relaxed) {
      const auto fit = [&](Count size, bool up) {
        return up ? round_up(size, spacing) : size / spacing * spacing;
      };
      Limits whole{
          limits.max_stages, std::max(spacing, fit(limits.smallest(), !relaxed)), {}, spacing, {}};
      if (limits.max_stage_size) whole.max_stage_size = fit(limits.largest(), relaxed);
      if (limits.max_total)
        whole.max_total = fit(*limits.max_total / limits.multiple_of * limits.multiple_of, relaxed);
      return whole;
    };
    const Limits strict = in_whole_rows(false);
    const Limits relaxed = in_whole_rows(true);
    Solution solution = induction(plan.grid.axis).solve(plan.grid, strict, losses);
    // Any test can round its totals up to whole rows, within the relaxed limits, for the price of
    // less than one row.
    double bound = relaxed == strict
                       ? solution.lower_bound
                       : induction(plan.grid.axis).solve(plan.grid, relaxed, losses).lower_bound;
    if (!plan.grid.axis.is_exact() && tolerance < coarse_tolerance) {
      RowGrid coarse = plan.grid;
      coarse.axis.step *= 2;
      bound = bound_from_grids(bound,
                               induction(coarse.axis).solve(coarse, relaxed, losses).lower_bound);
    }
    bound -= costs.observation * (spacing - limits.multiple_of);
    solution.lower_bound = bound - (binds ? 0 : loss_after(losses, last));
    solution.proven = plan.grid.axis.is_exact();
    solution.can_refine = !plan.held_back;
    solution.work = plan.work;
    return solution;
  }

 private:
  struct Pair {
    std::size_t first;
    std::size_t second;
    double decay;  ///< Of Bhattacharyya's affinity, per observation.
  };
  struct Plan {
    RowGrid grid;
    double work = 0;
    bool held_back = false;
  };

  /// At least the mean loss of deciding after this many observations, and so at least what any
  /// test loses by being cut short there.
  double loss_after(std::span<const double> losses, Count observations) const {
    double total = 0;
    for (const auto& [i, j, decay] : pairs_) {
      total += std::exp((std::log(losses[i]) + std::log(losses[j])) / 2 - decay * observations);
    }
    return total;
  }

  Count horizon(std::span<const double> losses, double loss) const {
    Count observations = limits_.smallest();
    while (loss_after(losses, observations) > loss && observations < largest_stage) {
      observations = round_up(observations + observations / 32 + 1, limits_.multiple_of);
    }
    return observations;
  }

  /// Infinite if the memory would be too great.
  double work(const RowGrid& grid, const Limits& limits) const {
    const Problem& problem = judge_.problem();
    const double borders = problem.hypotheses.size() - 1.0;
    const double evidence = evidence_needed(problem);
    const double per_nat = 1 / least_gap_ / grid.axis.step;
    const double width = 2 * (evidence - std::log(grid.negligible)) * per_nat;
    const double open = 2 * (evidence + 1) * per_nat + block_width;
    const double taps = std::min(width, 14 * step_sd_ * std::sqrt(2 * stage_) / grid.axis.step);
    SizeRange range = useful_sizes(limits, problem.costs);
    range.step = grid.spacing;
    const double span = std::min(grid.rows, range.count());
    const bool strands = limits.max_total && limits.smallest() > grid.spacing;
    const double sizes =
        strands ? span
                : std::min(span, 20 + 3 * std::sqrt(judge_.typical_observations() / grid.spacing));
    const double layers = limits.max_stages.value_or(1);
    const Count kept =
        limits.max_stages ? 2 * grid.rows : std::min(grid.rows, range.largest / grid.spacing + 2);
    if (kept * borders * width > most_cells ||
        layers * grid.rows > (grid.spacing < range.largest ? 1 : 20) * most_schedules)
      return infinity;
    return layers * grid.rows * borders *
           (open * sizes * (taps + 30) + 100 * width * (borders + 1));
  }

  /// The finest grid that the tolerance needs and the work allows. Cells widen before rows thin.
  Plan choose(const Limits& limits, Count last, double tolerance) const {
    const bool coarse = tolerance >= coarse_tolerance;
    const double steepness = walk_.statistic().steepness();
    const double stage_sd = step_sd_ * std::sqrt(stage_);
    const double widest = std::min(widest_cell / steepness, stage_sd / 3);
    Plan plan{{.axis = {Axis::Kind::grid, std::min(widest, std::sqrt(12 * tolerance) * stage_sd)},
               .spacing = limits.multiple_of,
               .slack = tolerance / 4,
               .negligible = tolerance / 100}};
    RowGrid& grid = plan.grid;
    if (walk_.comb() && walk_.comb()->step >= grid.axis.step / 2) grid.axis = Axis::comb_of(walk_);
    // A grid of a few rows to a stage is useless.
    const auto sparsest = std::min<double>(
        {stage_ / 4 + judge_.typical_observations() / 30, limits.largest() / 1.0, last / 2.0});
    for (;; plan.held_back = true) {
      grid.rows = round_up(last + limits.smallest(), grid.spacing) / grid.spacing + 1;
      if (limits.max_total)
        grid.rows =
            std::min(grid.rows, round_up(*limits.max_total, grid.spacing) / grid.spacing + 1);
      plan.work = work(grid, limits);
      if (plan.work <= (coarse ? coarse_work : usual_work)) return plan;
      const Count thinner = round_up(grid.spacing + grid.spacing / 5 + 1, limits.multiple_of);
      if (!grid.axis.is_exact() && grid.axis.step < widest) {
        grid.axis.step = std::min(widest, 1.2 * grid.axis.step);
      } else if (grid.axis.is_exact() && grid.axis.step < widest / 4) {
        grid.axis = {Axis::Kind::grid, widest / 2};
      } else if (thinner <= sparsest && round_up(limits.smallest(), thinner) <= limits.largest()) {
        grid.spacing = thinner;
      } else if (plan.work <= most_work) {
        return plan;
      } else {
        throw InputError(fmt::format(
            "the optimal test would have to be planned over {} observations in too many stages; "
            "raise multiple_of or max_stage_size, lower max_stages or max_total, or move the "
            "hypotheses apart",
            last));
      }
    }
  }

  RowInduction& induction(const Axis& axis) {
    for (RowInduction& known : inductions_) {
      if (known.axis().kind == axis.kind && known.axis().step == axis.step) return known;
    }
    if (inductions_.size() == 2) inductions_.pop_front();
    return inductions_.emplace_back(judge_, axis, std::llround(stage_));
  }

  const Judge& judge_;
  const Walk& walk_;
  Limits limits_;
  double stage_;
  double step_sd_ = 0;
  double least_gap_ = infinity;  ///< Between the slopes of two hypotheses.
  std::vector<Pair> pairs_;
  std::deque<RowInduction> inductions_;
};

}  // namespace

std::unique_ptr<Solver> make_row_solver(const Judge& judge, const Limits& limits) {
  return std::make_unique<RowSolver>(judge, limits);
}

}  // namespace multistage
