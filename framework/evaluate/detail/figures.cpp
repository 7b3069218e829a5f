#include <functional>

#include <multistage/evaluate/detail/figures.hpp>
#include <multistage/model/detail/goal.hpp>

namespace multistage {
namespace {

using Figure = std::function<double(const Flows&)>;

// The parts of a reported error. On a grid they make an estimate, which tests/engines and
// tests/simulate check against exact and simulated figures.

/// Two extrapolated values can agree by chance, so the last change over this is always added.
constexpr double change_divisor = 8;
/// A shift of the edges shows what one atom beside them could do, and there may be a second.
constexpr double atom_margin = 1.5;
/// Where the effect of a shift looks regular, it still counts over this.
constexpr double regular_divisor = 5;
/// Mass that was dropped is charged so many whole tests.
constexpr double tests_per_dropped_mass = 10;
/// Relative rounding in an exact pass: of its sums, and of a law for each observation in it.
constexpr double rounding_in_sums = 1e-13;
constexpr double rounding_per_observation = 1e-15;
/// Twice the relative accuracy of the quadrature behind a grid's laws.
constexpr double quadrature_error = 2e-7;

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
    result.error = std::abs(result.value - earlier) + std::abs(change) / change_divisor;
  }
  double sensitivity = 0;
  for (std::size_t side = 0; side < passes.shifted.size(); ++side) {
    const double unshifted = figure(passes.levels[passes.shifted_level]);
    const double near = figure(passes.shifted[side]) - unshifted;
    double irregular = std::abs(near);
    if (!passes.shifted_farther.empty()) {
      const double regular =
          (figure(passes.shifted_farther[side]) - unshifted) / Passes::farther_shift;
      irregular =
          std::min(irregular, 2 * std::abs(near - regular) + std::abs(near) / regular_divisor);
    }
    sensitivity = std::max(sensitivity, irregular);
  }
  result.error += atom_margin * passes.atom_share * sensitivity;
  return result;
}

double error_of(const Flow& flow, std::size_t truth) {
  double error = 0;
  for (std::size_t j = 0; j < flow.accept.size(); ++j) error += j == truth ? 0 : flow.accept[j];
  return error;
}

/// What mass that was dropped could still have added.
Flow allowance(const Flow& flow, std::size_t truth) {
  Flow most{.observations =
                tests_per_dropped_mass * flow.dropped * (flow.observations + flow.longest_stage),
            .stages = tests_per_dropped_mass * flow.dropped * flow.stages};
  most.accept.assign(flow.accept.size(), flow.dropped_error);
  if (truth < most.accept.size()) most.accept[truth] = flow.dropped;
  most.accept_at_look.assign(flow.accept_at_look.size(), most.accept);
  return most;
}

}  // namespace

Performance summarise(const Problem& problem, const TrueDistributions& truths,
                      const Passes& passes) {
  Flows allowances;
  double steps = 0;
  for (const Flow& flow : passes.levels.back()) {
    allowances.push_back(allowance(flow, allowances.size()));
    steps = std::max(steps, flow.observations);
  }
  const double rounding = passes.levels.size() == 1
                              ? rounding_in_sums + rounding_per_observation * steps
                              : quadrature_error;
  const auto estimate = [&](const Figure& figure, double least, double greatest) {
    Estimate result = extrapolate(passes, figure);
    result.error += figure(allowances) + rounding * std::abs(result.value);
    result.value = std::clamp(result.value, least, greatest);
    return result;
  };

  const std::size_t count = problem.hypotheses.size();
  std::vector<OperatingCharacteristics> under_each;
  for (std::size_t t = 0; t < truths.size(); ++t) {
    OperatingCharacteristics& characteristics =
        under_each.emplace_back(OperatingCharacteristics{truths.parameters[t]});
    const bool endless = goes_on_under(problem, t);
    characteristics.observations =
        endless ? Estimate{infinity}
                : estimate([&](const Flows& f) { return f[t].observations; }, 1, infinity);
    characteristics.stages =
        endless ? Estimate{infinity}
                : estimate([&](const Flows& f) { return f[t].stages; }, 1, infinity);
    for (std::size_t j = 0; j < count; ++j) {
      characteristics.accept.push_back(
          estimate([&](const Flows& f) { return f[t].accept[j]; }, 0, 1));
    }
    for (std::size_t look = 0; look < allowances[t].accept_at_look.size(); ++look) {
      auto& at_look = characteristics.accept_at_look.emplace_back();
      for (std::size_t j = 0; j < count; ++j)
        at_look.push_back(
            estimate([&](const Flows& f) { return f[t].accept_at_look[look][j]; }, 0, 1));
    }
    if (t < count)
      characteristics.error = estimate([&](const Flows& f) { return error_of(f[t], t); }, 0, 1);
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
    double total =
        problem.costs.of(average(flows, &Flow::observations), average(flows, &Flow::stages));
    for (std::size_t i = 0; i < count; ++i) {
      double lost = 0;
      for (std::size_t j = 0; j < count; ++j)
        lost += loss_share(problem, i, j) * flows[i].accept[j];
      total += losses[i] * lost;
    }
    return total;
  };
  Performance performance;
  performance.risk = estimate(risk, 0, infinity);
  performance.observations =
      estimate([&](const Flows& f) { return average(f, &Flow::observations); }, 1, infinity);
  performance.stages =
      estimate([&](const Flows& f) { return average(f, &Flow::stages); }, 1, infinity);
  truths.report(under_each, count, performance);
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
