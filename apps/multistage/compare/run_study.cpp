#include "compare/run_study.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <multistage/core/error.hpp>

#include "compare/progress.hpp"
#include "report/wording.hpp"
#include "study/curve.hpp"

namespace multistage::app {
namespace {

/// Past this many observations the fully sequential test takes too long to evaluate for the sake
/// of the second-order risk alone.
constexpr double most_sequential_observations = 2000;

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

  Questions questions() const { return {all_, true}; }
  Questions minimized_only() const { return {{all_.begin() + with_curve_, all_.end()}, false}; }

  Figures sort(Performance performance) const {
    const auto& at = performance.evaluated_at;
    Figures figures{.curve = {at.begin() + asked_, at.begin() + with_curve_},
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
  Performance performance =
      design(problem, ConstantOptions{1}, Points(results).minimized_only()).performance;
  if (performance.method == Method::simulation) return std::nullopt;
  return Figures{.performance = performance, .minimized_at = performance.evaluated_at};
}

void compare_policies(CaseResults& results) {
  std::optional<Figures> sequential;
  if (has_second_order_risk(*results.setting)) {
    const Result* listed = find_sequential(results.results);
    sequential = listed != nullptr ? listed->figures : evaluate_sequential(results);
  }
  compare(results.results, sequential ? &*sequential : nullptr);
}

void run_policy(const CaseResults& results, Result& result, const RunOptions& options,
                const std::function<void(double)>& advance) {
  const Case& setting = *results.setting;
  const Points points(results);
  const bool simulates = options.simulate || setting.simulation;
  const double design_share = simulates ? 0.2 : 1;

  result.design = design(setting.problem, result.entry.options,
                         options.simulate ? Questions{} : points.questions());
  if (!options.simulate) result.figures = points.sort(result.design.performance);
  advance(design_share);
  if (!simulates) return;

  SimulationOptions simulation = setting.simulation.value_or(SimulationOptions{});
  simulation.replications = options.replications.value_or(simulation.replications);
  simulation.seed = options.seed.value_or(simulation.seed);
  simulation.on_progress = [&](double share) { advance((1 - design_share) * share); };
  Figures figures = points.sort(
      simulate(result.design.problem, *result.design.policy, simulation, points.questions()));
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

}  // namespace

std::vector<CaseResults> run_study(const Study& study, const RunOptions& options) {
  std::vector<CaseResults> cases;
  std::vector<std::pair<std::size_t, std::size_t>> jobs;
  for (const Case& setting : study.cases) {
    CaseResults& results = cases.emplace_back(CaseResults{&setting, setting.curve, {}});
    for (const PolicyEntry& entry : setting.policies) {
      jobs.emplace_back(cases.size() - 1, results.results.size());
      results.results.push_back({.entry = entry});
    }
  }
  for (const std::size_t index : options.plotted_cases) {
    if (!cases[index].curve) cases[index].curve = default_curve(study.cases[index].problem);
  }

  Progress progress(options.simulate ? "Simulating" : "Designing");
  run_jobs(jobs.size(), [&](std::size_t index) {
    CaseResults& results = cases[jobs[index].first];
    Result& result = results.results[jobs[index].second];
    try {
      run_policy(results, result, options,
                 [&](double share) { progress.advance(share / jobs.size()); });
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}: {}", result.entry.place,
                                   name_in_study(*results.setting, result.entry), error.what()),
                       error.key());
    }
  });
  run_jobs(cases.size(), [&](std::size_t index) { compare_policies(cases[index]); });
  return cases;
}

}  // namespace multistage::app
