#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <multistage/core/detail/parallel.hpp>
#include <multistage/design/assess.hpp>
#include <multistage/evaluate/evaluate.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/constant_stages.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/compare/points.hpp>
#include <multistage/workflow/detail/compare/savings.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>

namespace multistage::workflow {
namespace {

/// Past this many observations the fully sequential test takes too long to evaluate for the sake
/// of the second-order risk alone.
constexpr double max_sequential_observations = 2000;

void add_term(Estimate& total, double weight, const Estimate& term) {
  total.value += weight * term.value;
  total.error += std::abs(weight) * term.error;
}

const OperatingCharacteristics& characteristics_at(const Figures& figures,
                                                   const Parameters& parameters) {
  for (const auto* list : {&figures.performance.hypotheses, &figures.minimized_at}) {
    for (const OperatingCharacteristics& characteristics : *list) {
      if (characteristics.parameters == parameters) return characteristics;
    }
  }
  if (const auto& image = figures.performance.mirrored; image && image->parameters == parameters)
    return *image;
  throw std::logic_error("a policy was not evaluated where another minimises its cost");
}

/// The mean of a figure under the distributions at which `problem` pays for sampling.
Estimate weighted(const Problem& problem, const Figures& figures,
                  Estimate OperatingCharacteristics::*figure) {
  Estimate mean;
  for (const auto& [parameters, weight] : sampling_weights(problem)) {
    if (weight > 0) add_term(mean, weight, characteristics_at(figures, parameters).*figure);
  }
  return mean;
}

/// The risk of `other` as `problem` counts it, which need not be how it was designed.
Estimate risk_in(const Problem& problem, const Result& other) {
  if (problem.minimize_at.empty() && other.design.problem.minimize_at.empty() &&
      error_weights(problem) == error_weights(other.design.problem)) {
    return other.performance().risk;
  }
  Estimate risk;
  add_term(risk, problem.costs.observation,
           weighted(problem, other.figures, &OperatingCharacteristics::observations));
  add_term(risk, problem.costs.stage,
           weighted(problem, other.figures, &OperatingCharacteristics::stages));
  add_term(risk, 1, expected_loss(problem, other.performance()));
  return risk;
}

Estimate second_order(Estimate risk, const Problem& problem, const Figures& sequential) {
  add_term(risk, -problem.costs.observation,
           weighted(problem, sequential, &OperatingCharacteristics::observations));
  risk.value -= problem.costs.stage;
  return risk;
}

Estimate share_saved(const Estimate& own, const Estimate& other) {
  const double ratio = own.value / other.value;
  return {1 - ratio, (own.error + std::abs(ratio) * other.error) / other.value};
}

/// With second-order risks, if there is a `sequential` test to measure them from.
void find_savings(std::vector<Result>& results, const Figures* sequential) {
  for (Result& result : results) {
    const Problem& problem = result.design.problem;
    const Performance& own = result.performance();
    result.savings.clear();
    if (sequential != nullptr) {
      result.second_order_risk = second_order(own.risk, problem, *sequential);
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (&results[i] == &result) continue;
      const Estimate risk = risk_in(problem, results[i]);
      if (!(risk.value > 0)) continue;
      Saving saving{.over = i,
                    .risk = share_saved(own.risk, risk),
                    .simulated = own.method == Method::simulation ||
                                 results[i].performance().method == Method::simulation};
      if (sequential != nullptr) {
        const Estimate excess = second_order(risk, problem, *sequential);
        // A test that stops sooner than the SPRT can be below it, and then no share has a meaning.
        if (excess.value > excess.error && result.second_order_risk->value >= 0) {
          saving.second_order_risk = share_saved(*result.second_order_risk, excess);
        }
      }
      result.savings.push_back(saving);
    }
  }
}

/// Second-order risk belongs to tests with the paper's stopping rule, set from the costs.
bool has_second_order_risk(const Case& setting) {
  const auto uses_rule = [](const PolicyEntry& entry) {
    const PolicyKind* kind = find_policy_kind(entry.name);
    return kind != nullptr && kind->stopping == PolicyKind::Stopping::thresholds;
  };
  const auto has_targets = [](const PolicyEntry& entry) {
    return entry.specification.errors_of.has_value();
  };
  return !setting.problem.has_error_targets() &&
         std::ranges::none_of(setting.policies, has_targets) &&
         std::ranges::any_of(setting.policies, uses_rule);
}

/// Where a policy costs most is known only once it is designed. The others are then judged there.
void add_worst_points(const CaseResults& results, const TestPolicy& policy, Figures& figures) {
  Questions questions;
  for (const Result& result : results.results) {
    if (!result.minimizes_worst()) continue;
    const Parameters& point = result.design.problem.minimize_at[0].parameters;
    if (std::ranges::count(figures.minimized_at, point, &OperatingCharacteristics::parameters) == 0)
      questions.evaluate_at.push_back(point);
  }
  if (questions.evaluate_at.empty()) return;
  for (OperatingCharacteristics& characteristics :
       assess_reduced(results.setting->problem, policy, questions).evaluated_at)
    figures.minimized_at.push_back(std::move(characteristics));
}

/// The fully sequential test, if it can be had quickly and without simulation.
std::optional<Figures> evaluate_sequential(const CaseResults& results) {
  const Problem& problem = results.setting->problem;
  for (const Result& result : results.results) {
    if (result.design.performance.method == Method::simulation) return std::nullopt;
    if (result.design.performance.observations.value > max_sequential_observations) {
      return std::nullopt;
    }
  }
  if (objection(problem, ConstantOptions{1})) return std::nullopt;
  const ConstantStages sequential(1, StoppingRule::from_costs(both_sides(problem)));
  const auto performance =
      evaluate(problem, sequential, EvaluationPoints(results).minimized_only());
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
    const auto listed = results.find(PolicySpecification::Role::fully_sequential);
    sequential = listed ? results.results[*listed].figures : evaluate_sequential(results);
  }
  find_savings(results.results, sequential ? &*sequential : nullptr);
}

}  // namespace

void compare_cases(std::vector<CaseResults>& cases) {
  parallel_jobs(cases.size(), [&](std::size_t index) { compare_policies(cases[index]); });
}

std::size_t recommend(const CaseResults& results) {
  if (const auto optimum = results.find(PolicySpecification::Role::optimum)) return *optimum;
  const Problem& problem = results.setting->problem;
  // A plan that the user gave may miss the targets.
  const auto risk = [&](const Result& result) {
    bool misses = false;
    for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
      const Estimate& error = result.design.performance.hypotheses[i].error;
      misses =
          misses || error.value - 3 * error.error > problem.hypotheses[i].error_target.value_or(1);
    }
    return std::pair(misses, result.entry.specification.errors_of
                                 ? risk_in(problem, result).value
                                 : result.performance().risk.value);
  };
  return std::ranges::min_element(results.results, {}, risk) - results.results.begin();
}

}  // namespace multistage::workflow
