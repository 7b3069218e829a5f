#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/evaluate/detail/true_distributions.hpp>

namespace multistage {
namespace {

/// Whether every value that `truth` can give is possible under `hypothesis`.
bool stays_within(const ObservationModel& model, const Parameters& truth,
                  const Parameters& hypothesis) {
  const Support support = model.support(truth);
  if (support != model.support(hypothesis)) return false;
  constexpr double few_values = 10000;
  if (!support.discrete || !(support.upper - support.lower < few_values)) return true;
  std::vector<double> values(static_cast<std::size_t>(support.upper - support.lower) + 1);
  std::iota(values.begin(), values.end(), support.lower);
  std::vector<double> ratios(values.size());
  model.log_ratio(truth, hypothesis, values, ratios);
  return std::ranges::find(ratios, infinity) == ratios.end();
}

void check_truth(const Problem& problem, const Parameters& truth, const std::string& key) {
  const ObservationModel& model = *problem.model;
  check_parameters(model.schema(), truth, key);
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("{} ({}) {}", key, describe(model.schema(), truth), reason), key);
  };
  if (problem.goal == Goal::power_one) {
    refuse("is not a hypothesis, and a power-one test may run for ever under it; remove it");
  }
  if (problem.goal == Goal::cross) {
    Problem other = problem;
    other.hypotheses.front().parameters = truth;
    try {
      validate(other);
    } catch (const InputError&) {
      refuse("has no positive drift, or too little to reach the boundary; raise its mean");
    }
  } else if (!stays_within(model, truth, problem.hypotheses.front().parameters)) {
    refuse("can give other values than the hypotheses can; give it the same support");
  }
}

}  // namespace

TrueDistributions::TrueDistributions(const Problem& problem, const Questions& questions) {
  for (const Hypothesis& hypothesis : problem.hypotheses)
    parameters.push_back(hypothesis.parameters);
  const auto place = [&](const Parameters& truth, const char* list, std::size_t item) {
    const auto found = std::find(parameters.begin(), parameters.end(), truth);
    if (found != parameters.end()) return static_cast<std::size_t>(found - parameters.begin());
    check_truth(problem, truth, fmt::format("{}[{}]", list, item));
    parameters.push_back(truth);
    return size() - 1;
  };
  std::size_t item = 0;
  for (const WeightedParameters& point : multistage::sampling_weights(problem)) {
    const std::size_t index = place(point.parameters, "minimize_at", item++);
    sampling_weights.resize(size());
    sampling_weights[index] += point.weight;
  }
  for (const Parameters& truth : questions.evaluate_at) {
    asked.push_back(place(truth, "evaluate_at", asked.size()));
  }
  sampling_weights.resize(size());
}

void TrueDistributions::report(const std::vector<OperatingCharacteristics>& under_each,
                               std::size_t hypotheses, Performance& performance) const {
  performance.hypotheses.assign(under_each.begin(), under_each.begin() + hypotheses);
  for (const std::size_t index : asked) performance.evaluated_at.push_back(under_each[index]);
}

}  // namespace multistage
