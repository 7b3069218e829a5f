#include <atomic>

#include <tbb/parallel_for.h>

#include <multistage/evaluate/evaluate.hpp>
#include <multistage/evaluate/evaluator.hpp>
#include <multistage/evaluate/longest.hpp>

namespace multistage {
namespace {

// Budgets for one pass, in multiplications, of which a core does about 1e10 a second.
constexpr double exact_budget = 8e9;
constexpr double brief_budget = 3e8;
constexpr double last_resort_budget = 3e10;
constexpr double refinement_budget = 1e9;
constexpr double distribution_budget = 1e9;

/// The cells of a common grid are mostly empty when it is finer than this part of the comb's step.
constexpr Count most_parts = 8;

double cutoff_for(const Walk& walk, const Axis& axis) {
  return walk.negligible(axis.is_exact() ? 1e-15 : 1e-11);
}

bool is_accurate(const Performance& performance) {
  const auto within = [](const Estimate& figure, double tolerance) {
    return figure.error <= tolerance * figure.value;
  };
  return within(performance.risk, 1e-5) && within(performance.observations, 1e-4);
}

}  // namespace

std::optional<Performance> evaluate(const Problem& problem, const TestPolicy& policy,
                                    const Questions& questions) {
  validate(problem);
  if (!Statistic(problem).exists()) return std::nullopt;
  const Walk walk(problem);
  return Evaluator(walk)(policy, questions);
}

std::optional<Performance> Evaluator::operator()(const TestPolicy& policy,
                                                 const Questions& questions, Effort effort) {
  const std::size_t count = walk_.problem().hypotheses.size();
  const Task task{policy, Truths(walk_.problem(), questions), first_stage(policy, count),
                  questions.distributions};
  std::optional<Performance> result;
  const bool has_grids = count <= 2 || policy.schedule(1, task.first_stage) != nullptr;
  if (walk_.comb()) result = exactly(task, effort, has_grids);
  if (!result && has_grids) result = on_grids(task, effort);
  if (result) result->first_stage = task.first_stage;
  return result;
}

Pass Evaluator::leanest_pass(const Task& task, const Axis& axis) const {
  const bool merges = axis.kind != Axis::Kind::comb && ignores_observations(walk_, task.policy);
  return {.keeps_observations = !merges,
          .keeps_stages = merges || task.policy.traits().uses_stages,
          .cutoff = cutoff_for(walk_, axis),
          .budget = axis.kind == Axis::Kind::comb ? exact_budget : last_resort_budget};
}

std::optional<Flows> Evaluator::run(const Task& task, const Axis& axis, const Pass& pass,
                                    std::size_t count, double stretch) {
  std::vector<std::optional<Moves>*> laws;
  for (std::size_t t = 0; t < count; ++t) {
    laws.push_back(&moves_[{task.truths.parameters[t], axis.kind, axis.step}]);
  }
  const Problem& problem = walk_.problem();
  std::vector<std::optional<Flow>> results(count);
  std::atomic<bool> failed = false;
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t t) {
    if (failed) return;
    if (!*laws[t]) {
      laws[t]->emplace(walk_, task.truths.parameters[t], axis, cutoff_for(walk_, axis),
                       std::max<Count>(1, task.first_stage / 4));
    }
    Pass own = pass;
    if (problem.goal == Goal::power_one && t == 1) {
      // By the likelihood-ratio identity, what gets this far adds under exp(-35) of the error.
      own.escape = 35;
    }
    if (const double lead = task.policy.traits().least_lead;
        walk_.is_log_ratio() && t < 2 && lead > 0) {
      own.lean = t == 0 ? 1 : -1;
      own.lead = lead / std::max(1.0, stretch) - axis.step;
    }
    PolicyReader reader(walk_, task.policy, axis, stretch);
    results[t] = carry_forward(reader, **laws[t], problem.hypotheses.size(), own);
    if (!results[t]) failed = true;
  });
  // The laws under further distributions are seldom asked for twice.
  for (std::size_t t = problem.hypotheses.size(); t < count; ++t) {
    if (task.truths.sampling_weights[t] == 0) laws[t]->reset();
  }
  if (failed) return std::nullopt;
  Flows flows;
  for (auto& result : results) flows.push_back(std::move(*result));
  return flows;
}

std::optional<Performance> Evaluator::exactly(const Task& task, Effort effort, bool has_grids) {
  const Count parts = walk_.comb()->parts;
  const bool merges = parts > 0 && parts <= most_parts && ignores_observations(walk_, task.policy);
  const Axis axis = merges ? Axis::common_grid_of(walk_) : Axis::comb_of(walk_);
  Pass pass = leanest_pass(task, axis);
  if (effort == Effort::rough) pass.cutoff = walk_.negligible(1e-8);
  // Where a stage spreads over many teeth of the comb, a grid is nearly as good, and far quicker.
  constexpr double many_teeth = 20;
  if (has_grids && !merges) {
    const bool wide = step_sd() * std::sqrt(task.first_stage) > many_teeth * axis.step;
    pass.budget = wide ? brief_budget : exact_budget / 4;
  }
  auto flows = run(task, axis, pass, task.truths.size());
  if (!flows) return std::nullopt;
  const Passes passes{{std::move(*flows)}};
  Performance performance = summarise(walk_.problem(), task.truths, passes);
  if (task.distributions) add_distributions(task, {axis}, passes, performance);
  return performance;
}

double Evaluator::step_sd() {
  if (!step_sd_) {
    double variance = infinity;
    for (const Hypothesis& hypothesis : walk_.problem().hypotheses) {
      variance = std::min(variance, walk_.moments(hypothesis.parameters).variance);
    }
    step_sd_ = std::sqrt(variance);
  }
  return *step_sd_;
}

double Evaluator::coarsest_spacing(const Task& task) {
  const Problem& problem = walk_.problem();
  double spacing = step_sd() * std::sqrt(task.first_stage) / 4;
  if (problem.goal == Goal::cross) {
    spacing = std::min(spacing / 4, std::max(problem.boundary / 16, step_sd() / 16));
  } else {
    spacing = std::min(spacing, 0.25 / walk_.statistic().steepness());
  }
  return std::exp2(std::floor(std::log2(spacing)));  // So that policies share their laws.
}

std::optional<Performance> Evaluator::on_grids(const Task& task, Effort effort) {
  const Problem& problem = walk_.problem();
  const std::size_t least_levels = effort == Effort::rough ? 2 : 3;
  constexpr std::size_t most_levels = 8;
  std::vector<Axis> axes;
  Passes passes;
  for (double spacing = coarsest_spacing(task); axes.size() < most_levels; spacing /= 2) {
    const Axis axis{Axis::Kind::grid, spacing};
    auto flows = run(task, axis, leanest_pass(task, axis), task.truths.size());
    if (!flows) break;
    const double work = std::max(flows->front().work, flows->back().work);
    axes.push_back(axis);
    passes.levels.push_back(std::move(*flows));
    if (axes.size() < least_levels) continue;
    if (effort == Effort::rough || work * 4 > (walk_.comb() ? brief_budget : refinement_budget))
      break;
    // Atoms make the error irregular, and a bound on it falls only in proportion to the spacing.
    const bool enough = !walk_.has_atoms() || walk_.comb() || axes.size() >= 5;
    if (enough && is_accurate(summarise(problem, task.truths, passes))) break;
  }
  if (axes.size() < 2) return std::nullopt;
  if (walk_.has_atoms() && effort == Effort::full && problem.hypotheses.size() <= 2) {
    const double scale = problem.goal == Goal::cross ? problem.boundary : evidence_needed(problem);
    // Each stage's splitting blurs an atom by up to half a cell more.
    const double stages =
        std::max(passes.levels.back()[0].stages, passes.levels.back().back().stages);
    const double blur =
        std::min(scale / 2, axes.back().step * std::max(1.0, std::sqrt(stages) / 2));
    for (const double shift : {-blur, blur}) {
      auto flows = run(task, axes.back(), leanest_pass(task, axes.back()), task.truths.size(),
                       1 + shift / scale);
      if (!flows) return std::nullopt;
      passes.shifted.push_back(std::move(*flows));
    }
  }
  Performance performance = summarise(problem, task.truths, passes);
  performance.method = Method::grid;
  // Refinement does not show how far an atom beside an edge could move a distribution.
  if (task.distributions && !walk_.has_atoms()) add_distributions(task, axes, passes, performance);
  return performance;
}

void Evaluator::add_distributions(const Task& task, const std::vector<Axis>& axes,
                                  const Passes& passes, Performance& performance) {
  const std::size_t count =
      walk_.problem().goal == Goal::decide ? performance.hypotheses.size() : 1;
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
      Behaviour& behaviour = performance.hypotheses[t];
      if (pass.keeps_observations && !behaviour.observation_distribution) {
        behaviour.observation_distribution = law(&Flow::by_observations, &Longest::observations);
      }
      if (pass.keeps_stages && !behaviour.stage_distribution) {
        behaviour.stage_distribution = law(&Flow::by_stages, &Longest::stages);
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
    auto flows = run(task, axes[i].is_exact() ? Axis::comb_of(walk_) : axes[i], pass, count);
    if (!flows) return;
    levels.push_back(std::move(*flows));
  }
  fill(levels, pass);
}

}  // namespace multistage
