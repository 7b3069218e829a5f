#include <algorithm>

#include <multistage/design/assess.hpp>
#include <multistage/simulate/detail/budget.hpp>
#include <multistage/workflow/detail/compare/plot_figures.hpp>
#include <multistage/workflow/detail/compare/points.hpp>
#include <multistage/workflow/detail/compare/policy_jobs.hpp>
#include <multistage/workflow/detail/compare/savings.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/study/curve.hpp>

namespace multistage::workflow {
namespace {

/// Adds the default policy that has this role, unless the case has one or it does not apply.
void add_benchmark(CaseResults& results, PolicySpecification::Role role, const std::string& label) {
  for (const PolicyKind& kind : policy_kinds()) {
    if (!kind.is_default || results.find(role)) continue;
    PolicyEntry entry =
        default_entry(kind, results.setting->problem, results.results[0].entry.place);
    entry.label = label;
    if (entry.specification.role == role && !entry.specification.objection)
      results.results.push_back({.entry = std::move(entry)});
  }
}

void add_benchmarks(CaseResults& results) {
  add_benchmark(results, PolicySpecification::Role::best_constant_stage, "best constant stage");
  add_benchmark(results, PolicySpecification::Role::best_single_stage, "best single stage");
}

void find_missing_figures(const CaseResults& results, Result& result, const Advance& advance) {
  const EvaluationPoints points(results);
  if (!result.design.policy) {
    result.design =
        result.entry.specification.design(results.setting->problem, points.questions(false));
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
  constexpr double many_observations = 3000;
  constexpr double much_evidence = 25;
  constexpr SimulationBudget for_plots{
      .seconds = 0.5, .min_runs = 200, .max_runs = 2e4, .unit = 100, .importance_sampling = false};
  const bool is_long = result.performance().observations.value > many_observations ||
                       evidence_needed(problem) > much_evidence;
  return is_long && !is_reduced(problem) ? simulate_within(for_plots, problem, policy, questions)
                                         : assess_reduced(problem, policy, questions);
}

void find_plotted_figures(const CaseResults& results, Result& result, const Advance& advance) {
  Figures& figures = result.figures;
  auto& under_each = figures.performance.hypotheses;
  const bool lacks_curve = results.curve && figures.curve.empty();
  const bool lacks_distributions = !under_each.front().stage_distribution;
  if (lacks_curve || lacks_distributions) {
    const Performance more = assess_for_plots(
        result,
        {lacks_curve ? results.curve->points : std::vector<Parameters>{}, lacks_distributions});
    if (lacks_curve) {
      figures.curve = more.evaluated_at;
      figures.curve_replications = more.replications;
    }
    for (std::size_t i = 0; lacks_distributions && i < under_each.size(); ++i) {
      under_each[i].observation_distribution = more.hypotheses[i].observation_distribution;
      under_each[i].stage_distribution = more.hypotheses[i].stage_distribution;
    }
  }
  advance(1);
}

}  // namespace

std::vector<CaseResults> extend_for_plots(std::vector<CaseResults> cases, bool with_benchmarks) {
  if (with_benchmarks) std::ranges::for_each(cases, add_benchmarks);
  for_each_policy(cases, "Designing", find_missing_figures);
  compare_cases(cases);
  for (CaseResults& results : cases) {
    if (!results.curve) results.curve = default_curve(results.setting->problem);
  }
  for_each_policy(cases, "Plotting", find_plotted_figures);
  return cases;
}

}  // namespace multistage::workflow
