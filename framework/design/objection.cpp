#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/design.hpp>
#include <multistage/design/detail/objections.hpp>
#include <multistage/design/detail/threshold_policies.hpp>
#include <multistage/design/detail/worst_case.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/model/statistic.hpp>

namespace multistage {
namespace {

using Objection = std::optional<std::string>;

constexpr const char* other_policies = "'closed-form', 'bartroff', 'constant', 'sprt' or 'fixed'";

Objection to_limited_data(const Problem& problem, const std::string& what) {
  if (problem.goal == Goal::decide) return std::nullopt;
  return fmt::format(
      "{} ends the test after a set amount of data, but {} for as long as it takes; use 'optimal' "
      "with no max_stages or max_total, 'closed-form' or 'constant'",
      what,
      problem.goal == Goal::cross ? "a crossing goes on"
                                  : "a power-one test must be able to go on");
}

Objection to(const Problem& problem, const FixedOptions& /*options*/) {
  return to_limited_data(problem, "a single stage");
}

Objection to(const Problem& problem, const OptimalOptions& options) {
  const Limits& limits = options.limits;
  if (problem.goal != Goal::decide) {
    if (!options.minimize_at.empty() || options.minimize_at_worst) {
      return "minimize_at applies only to the goal 'decide', as here sampling is paid for under "
             "the first hypothesis; remove it";
    }
    if (!limits.max_stages && !limits.max_total) return std::nullopt;
    return to_limited_data(problem, limits.max_stages ? "max_stages" : "max_total");
  }
  if (!Statistic(problem).exists()) {
    return fmt::format(
        "with more than two hypotheses it needs them to differ in the one parameter of an "
        "exponential family, and these {} hypotheses do not; use {}",
        problem.model->name(), other_policies);
  }
  return objection_to_minimizing(problem, options.minimize_at, options.minimize_at_worst);
}

/// To any policy with the paper's stopping rule.
template <class Options>
Objection to(const Problem& problem, const Options& /*options*/) {
  return objection_to_thresholds(problem);
}

}  // namespace

Objection objection_to_minimizing(const Problem& problem, const std::vector<WeightedParameters>& at,
                                  bool at_worst) {
  const Statistic statistic(problem);
  if (at_worst && !at.empty())
    return "minimize_at is both a list and the worst point; give one of them";
  if (at_worst && !has_points_between(problem)) {
    return fmt::format(
        "minimize_at is 'worst', which needs the hypotheses to differ in the one continuous "
        "parameter "
        "of an exponential family, and these {} hypotheses do not; minimise at the hypotheses "
        "themselves",
        problem.model->name());
  }
  for (const auto& point : at.empty() ? problem.minimize_at : at) {
    if (statistic.coefficients_of(point.parameters)) continue;
    return fmt::format(
        "minimize_at has {}, which is not in a one-parameter exponential family with the "
        "hypotheses; minimise at the hypotheses themselves, or use {}",
        describe(problem.model->schema(), point.parameters), other_policies);
  }
  return std::nullopt;
}

Objection objection_to_designing(const Problem& problem) {
  if (problem.prices_errors || problem.has_error_targets()) return std::nullopt;
  return "the hypotheses have no 'error' or 'penalty'; add those, or give this policy 'errors_of'";
}

Objection objection_to_non_binding(const Problem& problem) {
  if (problem.goal == Goal::decide && problem.hypotheses.size() == 2 && problem.has_error_targets())
    return std::nullopt;
  return "'binding: false' keeps a type I error, so it needs two hypotheses, each with an 'error'; "
         "give those, or remove it";
}

Objection objection(const Problem& problem, const PolicyOptions& options) {
  if (auto why_not = objection_to_designing(problem)) return why_not;
  if (const auto* optimal = std::get_if<OptimalOptions>(&options);
      optimal != nullptr && !optimal->binding) {
    if (auto why_not = objection_to_non_binding(problem)) return why_not;
    if (!optimal->limits.max_stages && !optimal->limits.max_total)
      return "with 'binding: false' and no limit, a test whose stops for the null are ignored "
             "might never end; give max_stages or max_total";
  }
  const Problem sides = both_sides(problem);
  return std::visit([&](const auto& chosen) { return to(sides, chosen); }, options);
}

}  // namespace multistage
