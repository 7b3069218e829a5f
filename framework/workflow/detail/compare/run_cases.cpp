#include <algorithm>

#include <multistage/core/error.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/points.hpp>
#include <multistage/workflow/detail/compare/policy_jobs.hpp>
#include <multistage/workflow/detail/compare/run_cases.hpp>
#include <multistage/workflow/detail/compare/savings.hpp>

namespace multistage::workflow {
namespace {

void run_policy(const CaseResults& results, Result& result, const RunOptions& options,
                const Advance& advance) {
  const Case& setting = *results.setting;
  const EvaluationPoints points(results);
  const bool simulates =
      options.simulation || (setting.simulation && options.wanted.simulation_check);
  const double design_share = simulates ? 0.2 : 1;

  result.design = result.entry.specification.design(
      setting.problem,
      options.simulation ? Questions{} : points.questions(options.wanted.distributions));
  if (!options.simulation) result.figures = points.sort(result.design.performance);
  advance(design_share);
  if (!simulates) return;

  const SimulationSettings asked = options.simulation.value_or(SimulationSettings{});
  SimulationOptions simulation = setting.simulation.value_or(SimulationOptions{});
  simulation.replications = asked.replications.value_or(simulation.replications);
  simulation.seed = asked.seed.value_or(simulation.seed);
  simulation.on_progress = [&](double share) { advance((1 - design_share) * share); };
  Figures figures = points.sort(simulate_reduced(result.design.problem, *result.design.policy,
                                                 simulation, points.questions(true)));
  figures.seed = simulation.seed;
  (options.simulation ? result.figures : result.simulation.emplace()) = std::move(figures);
}

}  // namespace

void check_not_empty(const Study& study) {
  const auto is_empty = [](const Case& setting) { return setting.policies.empty(); };
  if (study.cases.empty() || std::ranges::any_of(study.cases, is_empty))
    throw InputError("the study has no case, or a case with no policy; get one from read_study");
}

std::vector<CaseResults> run_cases(const Study& study, const RunOptions& options) {
  check_not_empty(study);
  std::vector<CaseResults> cases;
  for (const Case& setting : study.cases) {
    CaseResults& results =
        cases.emplace_back(CaseResults{std::make_shared<const Case>(setting), setting.curve});
    for (const PolicyEntry& entry : setting.policies) results.results.push_back({.entry = entry});
  }
  for_each_policy(cases, options.simulation ? "Simulating" : "Designing",
                  [&](const CaseResults& results, Result& result, const Advance& advance) {
                    run_policy(results, result, options, advance);
                  });
  compare_cases(cases);
  for (CaseResults& results : cases) results.recommended = recommend(results);
  return cases;
}

}  // namespace multistage::workflow
