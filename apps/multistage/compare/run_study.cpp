#include "compare/run_study.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <multistage/core/error.hpp>
#include <multistage/design/assess.hpp>
#include <multistage/evaluate/evaluate.hpp>
#include <multistage/policy/constant_stages.hpp>

#include "compare/naming.hpp"
#include "compare/progress.hpp"
#include "study/curve.hpp"

namespace multistage::app {
namespace {

/// Past this many observations the fully sequential test takes too long to evaluate for the sake
/// of the second-order risk alone.
constexpr double most_sequential_observations = 2000;

/// Told of each share of a job as it is done.
using Advance = std::function<void(double)>;

/// Every distribution at which a case's policies are evaluated, beyond its hypotheses.
class Points {
 public:
  explicit Points(const CaseResults& results)
      : all_(results.setting->evaluate_at), asked_(all_.size()) {
    if (results.curve) {
      all_.insert(all_.end(), results.curve->points.begin(), results.curve->points.end());
    }
    with_curve_ = all_.size();
    const Problem& problem = results.setting->problem;
    add_minimized(problem, problem.minimize_at);
    for (const PolicyEntry& entry : results.setting->policies) {
      if (const auto* optimal = std::get_if<OptimalOptions>(&entry.options)) {
        add_minimized(problem, optimal->minimize_at);
      }
    }
  }

  Questions questions(bool distributions) const { return {all_, distributions}; }
  Questions minimized_only() const { return {{all_.begin() + with_curve_, all_.end()}, false}; }

  Figures sort(Performance performance) const {
    const auto& at = performance.evaluated_at;
    Figures figures{.curve = {at.begin() + asked_, at.begin() + with_curve_},
                    .curve_replications = performance.replications,
                    .minimized_at = {at.begin() + with_curve_, at.end()}};
    performance.evaluated_at.resize(asked_);
    figures.performance = std::move(performance);
    return figures;
  }

 private:
  void add_minimized(const Problem& problem, const std::vector<WeightedParameters>& points) {
    for (const WeightedParameters& point : points) {
      const auto is_it = [&](const Hypothesis& h) { return h.parameters == point.parameters; };
      if (std::none_of(problem.hypotheses.begin(), problem.hypotheses.end(), is_it) &&
          std::find(all_.begin() + with_curve_, all_.end(), point.parameters) == all_.end()) {
        all_.push_back(point.parameters);
      }
    }
  }

  std::vector<Parameters> all_;
  std::size_t asked_;
  std::size_t with_curve_ = 0;
};

const Result* find_sequential(const std::vector<Result>& results) {
  for (const Result& result : results) {
    const auto* constant = std::get_if<ConstantOptions>(&result.entry.options);
    if (constant != nullptr && constant->size == 1) return &result;
  }
  return nullptr;
}

/// Second-order risk belongs to tests with the paper's stopping rule, set from the costs.
bool has_second_order_risk(const Case& setting) {
  const auto uses_rule = [](const PolicyEntry& entry) {
    return !std::holds_alternative<OptimalOptions>(entry.options) &&
           !std::holds_alternative<FixedOptions>(entry.options);
  };
  return !setting.problem.has_error_targets() &&
         std::any_of(setting.policies.begin(), setting.policies.end(), uses_rule);
}

/// Where a policy costs most is known only once it is designed. The others are then judged there.
void add_worst_points(const CaseResults& results, const TestPolicy& policy, Figures& figures) {
  Questions questions;
  for (const Result& result : results.results) {
    if (!result.minimizes_worst()) continue;
    const Parameters& point = result.design.problem.minimize_at[0].parameters;
    if (std::ranges::count(figures.minimized_at, point, &Behaviour::parameters) == 0)
      questions.evaluate_at.push_back(point);
  }
  if (questions.evaluate_at.empty()) return;
  for (Behaviour& behaviour : assess(results.setting->problem, policy, questions).evaluated_at)
    figures.minimized_at.push_back(std::move(behaviour));
}

/// The fully sequential test, if it can be had quickly and without simulation.
std::optional<Figures> evaluate_sequential(const CaseResults& results) {
  const Problem& problem = results.setting->problem;
  for (const Result& result : results.results) {
    if (result.design.performance.method == Method::simulation) return std::nullopt;
    if (result.design.performance.observations.value > most_sequential_observations) {
      return std::nullopt;
    }
  }
  if (objection(problem, ConstantOptions{1})) return std::nullopt;
  const ConstantStages sequential(1, StoppingRule::from_costs(problem));
  const auto performance = evaluate(problem, sequential, Points(results).minimized_only());
  if (!performance) return std::nullopt;
  Figures figures{.performance = *performance, .minimized_at = performance->evaluated_at};
  add_worst_points(results, sequential, figures);
  return figures;
}

void compare_policies(CaseResults& results) {
  for (Result& result : results.results) {
    if (results.results.size() > 1)
      add_worst_points(results, *result.design.policy, result.figures);
  }
  std::optional<Figures> sequential;
  if (has_second_order_risk(*results.setting)) {
    const Result* listed = find_sequential(results.results);
    sequential = listed != nullptr ? listed->figures : evaluate_sequential(results);
  }
  compare(results.results, sequential ? &*sequential : nullptr);
}

void run_policy(const CaseResults& results, Result& result, const RunOptions& options,
                const Advance& advance) {
  const Case& setting = *results.setting;
  const Points points(results);
  const bool simulates = options.simulate || setting.simulation;
  const double design_share = simulates ? 0.2 : 1;

  result.design = design(setting.problem, result.entry.options,
                         options.simulate ? Questions{} : points.questions(options.distributions));
  if (!options.simulate) result.figures = points.sort(result.design.performance);
  advance(design_share);
  if (!simulates) return;

  SimulationOptions simulation = setting.simulation.value_or(SimulationOptions{});
  simulation.replications = options.replications.value_or(simulation.replications);
  simulation.seed = options.seed.value_or(simulation.seed);
  simulation.on_progress = [&](double share) { advance((1 - design_share) * share); };
  Figures figures = points.sort(
      simulate(result.design.problem, *result.design.policy, simulation, points.questions(true)));
  figures.seed = simulation.seed;
  (options.simulate ? result.figures : result.simulation.emplace()) = std::move(figures);
}

/// Runs job(0), job(1), ... in parallel, and throws what the first of them to fail threw.
void run_jobs(std::size_t count, const std::function<void(std::size_t)>& job) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  // Jobs are handed out in order, so all those before a failed one have been started.
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t) {
    if (failed) return;
    const std::size_t index = next++;
    try {
      // A job that waits for its own parallel work must not begin another job meanwhile.
      tbb::this_task_arena::isolate([&] { job(index); });
    } catch (...) {
      failures[index] = std::current_exception();
      failed = true;
    }
  });
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

/// Runs `job` for every policy of every case.
void run_policies(std::vector<CaseResults>& cases, const std::string& activity,
                  const std::function<void(const CaseResults&, Result&, const Advance&)>& job) {
  std::vector<std::pair<const CaseResults*, Result*>> jobs;
  for (CaseResults& results : cases) {
    for (Result& result : results.results) jobs.emplace_back(&results, &result);
  }
  Progress progress(activity);
  run_jobs(jobs.size(), [&](std::size_t index) {
    const auto [results, result] = jobs[index];
    try {
      job(*results, *result, [&](double share) { progress.advance(share / jobs.size()); });
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}: {}", result->entry.place,
                                   name_in_study(*results->setting, result->entry), error.what()),
                       error.key());
    }
  });
}

void compare_cases(std::vector<CaseResults>& cases) {
  run_jobs(cases.size(), [&](std::size_t index) { compare_policies(cases[index]); });
}

void add_benchmark(CaseResults& results, const std::string& name, const std::string& label,
                   const PolicyOptions& options) {
  if (objection(results.setting->problem, options)) return;
  results.results.push_back({.entry = {name, label, options, results.results[0].entry.place}});
}

void find_missing_figures(const CaseResults& results, Result& result, const Advance& advance) {
  const Points points(results);
  if (!result.design.policy) {
    result.design = design(results.setting->problem, result.entry.options, points.questions(false));
    result.figures = points.sort(result.design.performance);
  } else if (result.performance().hypotheses.empty()) {
    result.figures = points.sort(result.design.performance);
  }
  advance(1);
}

/// A long test, and above all its slow drift between the hypotheses, takes minutes to evaluate at
/// every point of a plot. It is simulated instead, to about the accuracy that the eye can see.
Performance assess_for_plots(const Result& result, const Questions& questions) {
  const Problem& problem = result.design.problem;
  const TestPolicy& policy = *result.design.policy;
  const bool is_long =
      result.performance().observations.value > 3000 || evidence_needed(problem) > 25;
  if (!is_long) return assess(problem, policy, questions);
  constexpr double seconds = 0.5;
  const double hundreds = seconds / simulation_effort(problem, policy, questions) / 100;
  return simulate(problem, policy,
                  {.replications = 100 * static_cast<Count>(std::clamp(hundreds, 2.0, 200.0)),
                   .bridges = false},
                  questions);
}

void find_plotted_figures(const CaseResults& results, Result& result, const Advance& advance) {
  Figures& figures = result.figures;
  auto& behaviours = figures.performance.hypotheses;
  const bool lacks_curve = results.curve && figures.curve.empty();
  const bool lacks_distributions = !behaviours.front().stage_distribution;
  if (lacks_curve || lacks_distributions) {
    const Performance more = assess_for_plots(
        result,
        {lacks_curve ? results.curve->points : std::vector<Parameters>{}, lacks_distributions});
    if (lacks_curve) {
      figures.curve = more.evaluated_at;
      figures.curve_replications = more.replications;
    }
    for (std::size_t i = 0; lacks_distributions && i < behaviours.size(); ++i) {
      behaviours[i].observation_distribution = more.hypotheses[i].observation_distribution;
      behaviours[i].stage_distribution = more.hypotheses[i].stage_distribution;
    }
  }
  advance(1);
}

}  // namespace

std::vector<CaseResults> run_study(const Study& study, const RunOptions& options) {
  std::vector<CaseResults> cases;
  for (const Case& setting : study.cases) {
    CaseResults& results = cases.emplace_back(CaseResults{&setting, setting.curve});
    for (const PolicyEntry& entry : setting.policies) results.results.push_back({.entry = entry});
  }
  run_policies(cases, options.simulate ? "Simulating" : "Designing",
               [&](const CaseResults& results, Result& result, const Advance& advance) {
                 run_policy(results, result, options, advance);
               });
  compare_cases(cases);
  for (CaseResults& results : cases) results.recommended = recommend(results.results);
  return cases;
}

std::vector<CaseResults> extend_for_plots(std::vector<CaseResults> cases) {
  for (CaseResults& results : cases) {
    if (!results.best_constant()) {
      add_benchmark(results, "constant", "best constant stage", ConstantOptions{});
    }
    if (!results.best_fixed()) add_benchmark(results, "fixed", "best single stage", FixedOptions{});
  }
  run_policies(cases, "Designing", find_missing_figures);
  compare_cases(cases);
  for (CaseResults& results : cases) {
    if (!results.curve) results.curve = default_curve(results.setting->problem);
  }
  run_policies(cases, "Plotting", find_plotted_figures);
  return cases;
}

}  // namespace multistage::app
