#include <atomic>

#include <multistage/core/detail/parallel.hpp>
#include <multistage/evaluate/detail/evaluator.hpp>
#include <multistage/evaluate/detail/longest.hpp>
#include <multistage/evaluate/detail/stationary.hpp>
#include <multistage/evaluate/evaluate.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {
namespace {

// Budgets for one pass, in multiplications, of which a core does about 1e10 a second.
constexpr double exact_budget = 8e9;
constexpr double brief_budget = 3e8;
constexpr double hurried_budget = 5e7;
constexpr double trifling_budget = 1e6;
constexpr double last_resort_budget = 3e10;
constexpr double refinement_budget = 1e9;
constexpr double distribution_budget = 1e9;

/// The cells of a common grid are mostly empty when it is finer than this part of the lattice's
/// step.
constexpr Count max_parts = 8;

// The mass that a pass may drop at once, as for Walk::negligible: far below the pass's own error.
// All that is dropped is added to the error bound.
constexpr double exact_precision = 1e-15;
constexpr double grid_precision = 1e-11;
constexpr double search_precision = 1e-8;

double cutoff_for(const Walk& walk, const Axis& axis) {
  return walk.negligible(axis.is_exact() ? exact_precision : grid_precision);
}

/// A share of the mass so small that what it could change is within the grid's own error.
constexpr double slight_share = 1e-3;

/// With room to spare, the share of the mass that is on atoms after this many observations.
double atom_share(const Walk& walk, Count observations) {
  return std::min(1.0, 4 * std::pow(walk.atom_mass(), observations));
}

/// Errors that have targets must be known to the share `of_errors`.
bool is_accurate(const Problem& problem, const Performance& performance, double of_errors) {
  const auto within = [](const Estimate& figure, double tolerance) {
    return figure.error <= tolerance * figure.value;
  };
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    const auto target = problem.hypotheses[i].error_target;
    if (target && performance.hypotheses[i].error.error > of_errors * *target) return false;
  }
  // The digits that a report shows.
  constexpr double of_risk = 1e-5;
  constexpr double of_observations = 1e-4;
  return within(performance.risk, of_risk) && within(performance.observations, of_observations);
}

}  // namespace

std::optional<Performance> evaluate(const Problem& problem, const TestPolicy& policy,
                                    const Questions& questions) {
  validate(problem);
  if (problem.sides == 2) {
    auto performance = evaluate(both_sides(problem), policy, questions);
    return performance ? std::optional(merge_sides(std::move(*performance))) : std::nullopt;
  }
  if (!Statistic(problem).exists()) return std::nullopt;
  const Walk walk(problem);
  return Evaluator(walk)(policy, questions);
}

std::optional<Performance> Evaluator::operator()(const TestPolicy& policy,
                                                 const Questions& questions, Effort effort) {
  const std::size_t count = walk_.problem().hypotheses.size();
  const Task task{policy, TrueDistributions(walk_.problem(), questions), first_stage(policy, count),
                  questions.distributions,
                  effort == Effort::brief || effort == Effort::brief_but_sharp};
  std::optional<Performance> result;
  const bool has_grids = count <= 2 || policy.schedule(1, task.first_stage) != nullptr;
  if (walk_.lattice()) result = exactly(task, effort, has_grids);
  if (!result && has_grids) result = on_grids(task, effort);
  if (result) result->first_stage = task.first_stage;
  return result;
}

Pass Evaluator::leanest_pass(const Task& task, const Axis& axis) const {
  const bool merges = axis.kind != Axis::Kind::lattice && ignores_observations(walk_, task.policy);
  const PolicyTraits traits = task.policy.traits();
  return {.keeps_observations = !merges,
          .keeps_stages = merges || (traits.uses_stages && !traits.stages_alike_from),
          .max_stages_told = traits.stages_alike_from.value_or(1),
          .cutoff = cutoff_for(walk_, axis),
          .budget = axis.kind == Axis::Kind::lattice ? exact_budget : last_resort_budget,
          .looks = traits.looks};
}

std::optional<Flows> Evaluator::run(const Task& task, const Axis& axis, const Pass& pass,
                                    std::size_t count, double stretch) {
  std::vector<std::optional<Transitions>*> laws;
  // A convolved law is blurred more, the smaller the typical size that it was made for.
  // Extrapolation needs that to be the same on every grid, whatever was evaluated before.
  const int order = std::ilogb(std::max<double>(1, task.first_stage / 4.0)) / 2;
  const Count typical_size = Count{1} << 2 * order;
  for (std::size_t t = 0; t < count; ++t) {
    laws.push_back(&moves_[{task.truths.parameters[t], axis.kind, axis.step,
                            needs_convolving(walk_) ? order : 0}]);
  }
  const Problem& problem = walk_.problem();
  std::vector<std::optional<Flow>> results(count);
  const bool is_stationary = !axis.is_exact() && !pass.keeps_observations &&
                             !task.policy.traits().uses_stages &&
                             task.policy.schedule(1, 1) != nullptr;
  // By the likelihood-ratio identity, what gets this far adds under exp(-far) of a power-one test's
  // error, which is within the pass's precision.
  const double far = task.is_brief ? 14 : axis.is_exact() ? 35 : 20;
  std::atomic<bool> failed = false;
  parallel_for(count, [&](std::size_t t) {
    if (failed) return;
    if (!*laws[t]) {
      laws[t]->emplace(walk_, task.truths.parameters[t], axis, cutoff_for(walk_, axis),
                       typical_size);
    }
    Pass own = pass;
    if (goes_on_under(problem, t)) {
      own.escape = far;
    }
    if (const double lead = task.policy.traits().least_lead;
        walk_.is_log_ratio() && t < 2 && lead > 0) {
      own.tilt = t == 0 ? 1 : -1;
      own.lead = lead / std::max(1.0, stretch) - axis.step;
    }
    PolicyReader reader(walk_, task.policy, axis, stretch);
    if (is_stationary)
      results[t] = solve_stationary(
          reader, **laws[t], problem.hypotheses.size(), own,
          problem.goal == Goal::power_one ? far + evidence_needed(problem) : infinity);
    if (!results[t]) results[t] = carry_forward(reader, **laws[t], problem.hypotheses.size(), own);
    if (!results[t]) failed = true;
  });
  // The laws under further distributions are seldom asked for twice.
  for (std::size_t t = problem.hypotheses.size(); t < count; ++t) {
    if (task.truths.sampling_weights[t] == 0) laws[t]->reset();
  }
  if (failed) return std::nullopt;
  Flows flows;
  for (auto& result : results) {
    work_ += result->work - result->work_spared;
    flows.push_back(std::move(*result));
  }
  return flows;
}

std::optional<Performance> Evaluator::exactly(const Task& task, Effort effort, bool has_grids) {
  const Count parts = walk_.lattice()->parts;
  const bool merges = parts > 0 && parts <= max_parts && ignores_observations(walk_, task.policy);
  const Axis axis = merges ? Axis::common_grid_of(walk_) : Axis::lattice_of(walk_);
  Pass pass = leanest_pass(task, axis);
  if (effort != Effort::full) pass.cutoff = walk_.negligible(search_precision);
  // Where a stage spreads over many points of the lattice, a grid is nearly as good, and far
  // quicker.
  constexpr double many_points = 20;
  const double lattice_points =
      walk_.step_sds().from * std::sqrt(task.first_stage) / walk_.lattice()->step;
  // Past these, an exact pass would only run out of its budget.
  const double too_many_points = task.is_brief ? 200 : 1e4;
  if (has_grids && lattice_points > too_many_points) return std::nullopt;
  if (has_grids && !merges)
    pass.budget = lattice_points > many_points ? brief_budget : exact_budget / 4;
  const bool hurried = has_grids && task.is_brief;
  bool& is_slow = exact_is_slow_[hurried ? 0 : 1];
  if (is_slow && has_grids) return std::nullopt;
  if (hurried) pass.budget = hurried_budget;
  auto flows = run(task, axis, pass, task.truths.size());
  is_slow = !flows && (hurried || exact_is_slow_[0]);
  if (!flows) return std::nullopt;
  const Passes passes{{std::move(*flows)}};
  Performance performance = summarise(walk_.problem(), task.truths, passes);
  if (task.distributions) add_distributions(task, {axis}, passes, performance);
  return performance;
}

double Evaluator::coarsest_spacing(const Task& task) {
  const Problem& problem = walk_.problem();
  // The error falls as the square of the spacing once a cell is a quarter of the first stage's
  // spread, and a quarter of a unit of log-likelihood. A crossing's boundary is a jump, and needs
  // finer cells.
  double spacing = walk_.step_sds().from * std::sqrt(task.first_stage) / 4;
  if (problem.goal == Goal::cross) {
    spacing = std::min(spacing / 4, std::max(problem.boundary / 16, walk_.step_sds().from / 16));
  } else {
    spacing = std::min(spacing, 0.25 / walk_.statistic().steepness());
  }
  return std::exp2(std::floor(std::log2(spacing)));  // So that policies share their laws.
}

bool Evaluator::wants_finer_grid(const Task& task, Effort effort, const Passes& passes) const {
  const Problem& problem = walk_.problem();
  const std::size_t levels = passes.levels.size();
  if (levels < (effort == Effort::full ? 3U : 2U)) return true;
  const Flow& flow = std::max(passes.levels.back().front(), passes.levels.back().back(),
                              [](const Flow& a, const Flow& b) { return a.work < b.work; });
  const double next_work = 4 * flow.work;
  // Atoms off a lattice make the error irregular, and a bound on it falls only in proportion to the
  // spacing.
  constexpr std::size_t levels_for_atoms = 5;
  const bool has_loose_atoms =
      !walk_.lattice() && atom_share(walk_, task.first_stage) > slight_share;
  const bool lacks_levels = has_loose_atoms && levels < levels_for_atoms;
  if (effort != Effort::full)
    return effort == Effort::brief_but_sharp && lacks_levels && next_work < hurried_budget;

  const bool has_targets = problem.has_error_targets();
  double budget = walk_.lattice() ? brief_budget : refinement_budget;
  if (has_targets && has_loose_atoms) {
    // The search for error targets evaluates many tests, each with further passes for the atoms.
    // They are heavy only in a test of few stages.
    constexpr double few_stages = 8;
    budget = levels > levels_for_atoms  ? 4 * hurried_budget
             : flow.stages < few_stages ? 3 * refinement_budget
                                        : brief_budget;
  }
  // Otherwise a policy is evaluated in full once, and can wait for its laws.
  if (next_work - (has_targets ? 0 : 3.5 * flow.work_on_laws) > budget) return false;
  // Errors are refined far while that costs next to nothing, and not at all where atoms defeat it.
  const double of_errors = flow.work < trifling_budget ? 2e-6 : has_loose_atoms ? 1 : 5e-4;
  return lacks_levels || !is_accurate(problem, summarise(problem, task.truths, passes), of_errors);
}

std::optional<Performance> Evaluator::on_grids(const Task& task, Effort effort) {
  const Problem& problem = walk_.problem();
  constexpr std::size_t max_levels = 8;
  std::vector<Axis> axes;
  Passes passes;
  const bool coarser = max_brief_work_ > (task.is_brief ? hurried_budget / 2 : refinement_budget);
  for (double spacing = coarsest_spacing(task) * (coarser ? 2 : 1);
       axes.size() < max_levels && wants_finer_grid(task, effort, passes); spacing /= 2) {
    const Axis axis{Axis::Kind::grid, spacing};
    auto flows = run(task, axis, leanest_pass(task, axis), task.truths.size());
    if (!flows) break;
    // Only a test of very many stages, or with a tiny first one, can do with a coarser start.
    const bool has_room = task.is_brief && (flows->front().stages > 20 ||
                                            spacing * walk_.statistic().steepness() < 0.05);
    if (has_room && axes.size() == 1) {
      max_brief_work_ = std::max(
          max_brief_work_, std::max(flows->front().work, flows->back().work) * (coarser ? 4 : 1));
    }
    axes.push_back(axis);
    passes.levels.push_back(std::move(*flows));
  }
  if (axes.size() < 2) return std::nullopt;
  if (effort == Effort::full && !shift_edges(task, axes, passes)) return std::nullopt;
  Performance performance = summarise(problem, task.truths, passes);
  performance.method = Method::grid;
  // Refinement does not show how far an atom beside an edge could move a distribution.
  if (task.distributions && !walk_.has_atoms()) add_distributions(task, axes, passes, performance);
  return performance;
}

bool Evaluator::shift_edges(const Task& task, const std::vector<Axis>& axes, Passes& passes) {
  const Problem& problem = walk_.problem();
  passes.atom_share = atom_share(walk_, task.first_stage);
  if (passes.atom_share < slight_share || problem.hypotheses.size() > 2) return true;
  const double scale = distance_to_stopping(problem);
  // Each stage's splitting blurs an atom by up to half a cell more.
  // The runs of a power-one test that stop under its second hypothesis look like those of the
  // first.
  const Flows& finest = passes.levels.back();
  const double stages =
      std::max(finest[0].stages, problem.goal == Goal::decide ? finest.back().stages : 0);
  const auto blur_on = [&](const Axis& grid) {
    return std::min(scale / 2, grid.step * std::max(1.0, std::sqrt(stages) / 2));
  };
  // A lattice that is finer than the blur differs from a density by no more than a shift of one
  // step, and the coarsest grid tells well enough what that would do.
  const double lattice_step = walk_.lattice() ? walk_.lattice()->step : infinity;
  passes.shifted_level = lattice_step < blur_on(axes.back()) ? 0 : axes.size() - 1;
  const Axis& axis = axes[passes.shifted_level];
  const double blur = blur_on(axis);
  passes.atom_share *= std::min(1.0, lattice_step / blur);
  for (const double shift : {-blur, blur}) {
    auto flows = run(task, axis, leanest_pass(task, axis), task.truths.size(), 1 + shift / scale);
    if (!flows) return false;
    passes.shifted.push_back(std::move(*flows));
    const double farther = Passes::farther_shift * shift / scale;
    if (lattice_step < 2 * Passes::farther_shift * blur || !problem.has_error_targets() ||
        std::abs(farther) > 0.2)
      continue;
    flows = run(task, axis, leanest_pass(task, axis), task.truths.size(), 1 + farther);
    if (!flows) return false;
    passes.shifted_farther.push_back(std::move(*flows));
  }
  return true;
}

void Evaluator::add_distributions(const Task& task, const std::vector<Axis>& axes,
                                  const Passes& passes, Performance& performance) {
  const std::size_t count = decision_count(walk_.problem());
  const bool bounded = task.policy.traits().bounded;
  // With few stages the far tails are cheap to keep, and show the maximum that can be reached.
  constexpr Count few_stages = 6;
  auto longest = bounded ? longest_run(task.policy, task.first_stage) : std::nullopt;
  if (longest && longest->stages <= few_stages) longest.reset();
  const auto fill = [&](const std::vector<Flows>& levels, const Pass& pass) {
    for (std::size_t t = 0; t < count; ++t) {
      const Flow& flow = levels.back()[t];
      const Flow* coarser = levels.size() > 1 ? &levels.rbegin()[1][t] : nullptr;
      const auto law = [&](std::map<Count, double> Flow::*masses, Count Longest::*most) {
        Distribution result =
            distribution_of(flow.*masses, flow.dropped, coarser ? &(coarser->*masses) : nullptr);
        if (bounded) result.maximum = longest ? *longest.*most : result.values.back();
        return result;
      };
      OperatingCharacteristics& characteristics = performance.hypotheses[t];
      if (pass.keeps_observations && !characteristics.observation_distribution) {
        characteristics.observation_distribution =
            law(&Flow::by_observations, &Longest::observations);
      }
      if (!flow.by_stages.empty() && !characteristics.stage_distribution &&
          (coarser == nullptr || !coarser->by_stages.empty())) {
        characteristics.stage_distribution = law(&Flow::by_stages, &Longest::stages);
      }
    }
  };
  Pass pass = leanest_pass(task, axes.back());
  fill(passes.levels, pass);
  if (pass.keeps_observations && pass.keeps_stages) return;

  // A further pass keeps the count that the main one merged. Quantiles need no far tails.
  pass.keeps_stages = !pass.keeps_stages || task.policy.traits().uses_stages;
  pass.keeps_observations = true;
  pass.budget = distribution_budget;
  if (!bounded || longest) {
    if (!axes.back().is_exact()) return;  // Simulation is then as accurate, and quicker.
    pass.cutoff = std::max(pass.cutoff, 1e-8);
  }
  std::vector<Flows> levels;
  for (std::size_t i = 0; i < std::min<std::size_t>(axes.size(), 2); ++i) {
    auto flows = run(task, axes[i].is_exact() ? Axis::lattice_of(walk_) : axes[i], pass, count);
    if (!flows) return;
    levels.push_back(std::move(*flows));
  }
  fill(levels, pass);
}

}  // namespace multistage
