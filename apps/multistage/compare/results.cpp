#include "compare/results.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace multistage::app {
namespace {

void add(Estimate& total, double weight, const Estimate& term) {
  total.value += weight * term.value;
  total.error += std::abs(weight) * term.error;
}

const Behaviour& behaviour_at(const Figures& figures, const Parameters& parameters) {
  for (const auto* list : {&figures.performance.hypotheses, &figures.minimized_at}) {
    for (const Behaviour& behaviour : *list) {
      if (behaviour.parameters == parameters) return behaviour;
    }
  }
  throw std::logic_error("a policy was not evaluated where another minimises its cost");
}

/// The mean of a figure under the distributions at which `problem` pays for sampling.
Estimate weighted(const Problem& problem, const Figures& figures, Estimate Behaviour::*figure) {
  Estimate mean;
  for (const auto& [parameters, weight] : sampling_weights(problem)) {
    if (weight > 0) add(mean, weight, behaviour_at(figures, parameters).*figure);
  }
  return mean;
}

/// The risk of `other` as `problem` counts it, which need not be how it was designed.
Estimate risk_in(const Problem& problem, const Result& other) {
  if (problem.minimize_at.empty() && other.design.problem.minimize_at.empty()) {
    return other.performance().risk;
  }
  Estimate risk;
  add(risk, problem.costs.observation, weighted(problem, other.figures, &Behaviour::observations));
  add(risk, problem.costs.stage, weighted(problem, other.figures, &Behaviour::stages));
  const auto weights = error_weights(problem);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    add(risk, weights[i], other.performance().hypotheses[i].error);
  }
  return risk;
}

Estimate second_order(Estimate risk, const Problem& problem, const Figures& sequential) {
  add(risk, -problem.costs.observation, weighted(problem, sequential, &Behaviour::observations));
  risk.value -= problem.costs.stage;
  return risk;
}

Estimate share_saved(const Estimate& own, const Estimate& other) {
  const double ratio = own.value / other.value;
  return {1 - ratio, (own.error + std::abs(ratio) * other.error) / other.value};
}

}  // namespace

bool Result::has_limits() const {
  const auto* optimal = std::get_if<OptimalOptions>(&entry.options);
  return optimal != nullptr && optimal->limits != Limits{};
}

bool Result::minimizes_worst() const {
  const auto* optimal = std::get_if<OptimalOptions>(&entry.options);
  return optimal != nullptr && optimal->minimize_at_worst;
}

const Saving* Result::saving_over(std::size_t index) const {
  const auto found = std::find_if(savings.begin(), savings.end(),
                                  [&](const Saving& saving) { return saving.over == index; });
  return found == savings.end() ? nullptr : &*found;
}

std::optional<std::size_t> CaseResults::best_fixed() const {
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (std::holds_alternative<FixedOptions>(results[i].entry.options)) return i;
  }
  return std::nullopt;
}

std::optional<std::size_t> CaseResults::best_constant() const {
  for (std::size_t i = 0; i < results.size(); ++i) {
    const auto* constant = std::get_if<ConstantOptions>(&results[i].entry.options);
    if (constant != nullptr && !constant->size) return i;
  }
  return std::nullopt;
}

std::size_t recommend(const std::vector<Result>& results) {
  std::size_t best = 0;
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (std::holds_alternative<OptimalOptions>(results[i].entry.options)) return i;
    if (results[i].performance().risk.value < results[best].performance().risk.value) best = i;
  }
  return best;
}

void compare(std::vector<Result>& results, const Figures* sequential) {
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

}  // namespace multistage::app
