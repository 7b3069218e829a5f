#include <functional>

#include <multistage/evaluate/figures.hpp>

namespace multistage {
namespace {

using Figure = std::function<double(const Flows&)>;

/// A grid's error falls as the square of its spacing, so two grids give a far better value
/// (Richardson), and a third tells how good that is.
Estimate extrapolate(const Passes& passes, const Figure& figure) {
  const auto at = [&](std::size_t back) { return figure(passes.levels.rbegin()[back]); };
  const double fine = at(0);
  if (passes.levels.size() == 1) return {fine, 0};
  const double change = fine - at(1);
  Estimate result{fine + change / 3, std::abs(change)};
  if (passes.levels.size() > 2) {
    const double earlier = at(1) + (at(1) - at(2)) / 3;
    result.error = std::abs(result.value - earlier) + std::abs(change) / 8;
  }
  double sensitivity = 0;
  for (std::size_t side = 0; side < passes.shifted.size(); ++side) {
    const double unshifted = figure(passes.levels[passes.shifted_level]);
    const double near = figure(passes.shifted[side]) - unshifted;
    double irregular = std::abs(near);
    if (!passes.shifted_farther.empty()) {
      const double regular =
          (figure(passes.shifted_farther[side]) - unshifted) / Passes::farther_shift;
      irregular = std::min(irregular, 2 * std::abs(near - regular) + std::abs(near) / 5);
    }
    sensitivity = std::max(sensitivity, irregular);
  }
  result.error += 1.5 * passes.atom_share * sensitivity;
  return result;
}

double error_of(const Flow& flow, std::size_t truth) {
  double error = 0;
  for (std::size_t j = 0; j < flow.accept.size(); ++j) error += j == truth ? 0 : flow.accept[j];
  return error;
}

/// What mass that was dropped could still have added: it is charged ten whole tests.
Flow allowance(const Flow& flow, std::size_t truth) {
  Flow most{.observations = 10 * flow.dropped * (flow.observations + flow.longest_stage),
            .stages = 10 * flow.dropped * flow.stages};
  most.accept.assign(flow.accept.size(), flow.dropped_error);
  if (truth < most.accept.size()) most.accept[truth] = flow.dropped;
  return most;
}

}  // namespace

Performance summarise(const Problem& problem, const Truths& truths, const Passes& passes) {
  Flows allowances;
  double steps = 0;
  for (const Flow& flow : passes.levels.back()) {
    allowances.push_back(allowance(flow, allowances.size()));
    steps = std::max(steps, flow.observations);
  }
  // Rounding in a law grows with its number of observations; quadrature is good to 1e-7.
  const double rounding = passes.levels.size() == 1 ? 1e-13 + 1e-15 * steps : 2e-7;
  const auto estimate = [&](const Figure& figure, double least, double greatest) {
    Estimate result = extrapolate(passes, figure);
    result.error += figure(allowances) + rounding * std::abs(result.value);
    result.value = std::clamp(result.value, least, greatest);
    return result;
  };

  const std::size_t count = problem.hypotheses.size();
  std::vector<Behaviour> behaviours;
  for (std::size_t t = 0; t < truths.size(); ++t) {
    Behaviour& behaviour = behaviours.emplace_back(Behaviour{truths.parameters[t]});
    const bool endless = problem.goal == Goal::power_one && t == 1;
    behaviour.observations =
        endless ? Estimate{infinity}
                : estimate([&](const Flows& f) { return f[t].observations; }, 1, infinity);
    behaviour.stages = endless ? Estimate{infinity}
                               : estimate([&](const Flows& f) { return f[t].stages; }, 1, infinity);
    for (std::size_t j = 0; j < count; ++j) {
      behaviour.accept.push_back(estimate([&](const Flows& f) { return f[t].accept[j]; }, 0, 1));
    }
    if (t < count)
      behaviour.error = estimate([&](const Flows& f) { return error_of(f[t], t); }, 0, 1);
  }

  const auto average = [&](const Flows& flows, double Flow::*member) {
    double total = 0;
    for (std::size_t t = 0; t < flows.size(); ++t) {
      total += truths.sampling_weights[t] * flows[t].*member;
    }
    return total;
  };
  const std::vector<double> losses = error_weights(problem);
  const auto risk = [&](const Flows& flows) {
    double total = problem.costs.observation * average(flows, &Flow::observations) +
                   problem.costs.stage * average(flows, &Flow::stages);
    for (std::size_t i = 0; i < count; ++i) total += losses[i] * error_of(flows[i], i);
    return total;
  };
  Performance performance;
  performance.risk = estimate(risk, 0, infinity);
  performance.observations =
      estimate([&](const Flows& f) { return average(f, &Flow::observations); }, 1, infinity);
  performance.stages =
      estimate([&](const Flows& f) { return average(f, &Flow::stages); }, 1, infinity);
  truths.report(behaviours, count, performance);
  return performance;
}

Distribution distribution_of(const std::map<Count, double>& masses, double dropped,
                             const std::map<Count, double>* coarser) {
  Distribution result{.method = coarser != nullptr ? Method::grid : Method::exact,
                      .error = dropped + 1e-12};
  for (const auto& [value, mass] : masses) {
    result.values.push_back(value);
    result.probabilities.push_back(mass);
  }
  if (coarser != nullptr) {
    std::map<Count, double> differences = masses;
    for (const auto& [value, mass] : *coarser) differences[value] -= mass;
    double cumulative = 0;
    double greatest = 0;
    for (const auto& entry : differences) {
      greatest = std::max(greatest, std::abs(cumulative += entry.second));
    }
    result.error += greatest;
  }
  return result;
}

}  // namespace multistage
