#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/design/design.hpp>
#include <multistage/design/detail/threshold_policies.hpp>
#include <multistage/design/detail/worst_case.hpp>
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
  const Statistic statistic(problem);
  if (!statistic.exists()) {
    return fmt::format(
        "with more than two hypotheses it needs them to differ in the one parameter of an "
        "exponential family, and these {} hypotheses do not; use {}",
        problem.model->name(), other_policies);
  }
  if (options.minimize_at_worst && !options.minimize_at.empty())
    return "minimize_at is both a list and the worst point; give one of them";
  if (options.minimize_at_worst && !has_points_between(problem)) {
    return fmt::format(
        "minimize_at is 'worst', which needs the hypotheses to differ in the one continuous "
        "parameter "
        "of an exponential family, and these {} hypotheses do not; minimise at the hypotheses "
        "themselves",
        problem.model->name());
  }
  for (const auto& point :
       options.minimize_at.empty() ? problem.minimize_at : options.minimize_at) {
    if (statistic.coefficients_of(point.parameters)) continue;
    return fmt::format(
        "minimize_at has {}, which is not in a one-parameter exponential family with the "
        "hypotheses; minimise at the hypotheses themselves, or use {}",
        describe(problem.model->schema(), point.parameters), other_policies);
  }
  return std::nullopt;
}

/// To any policy with the paper's stopping rule.
template <class Options>
Objection to(const Problem& problem, const Options& /*options*/) {
  return objection_to_thresholds(problem);
}

}  // namespace

std::optional<std::string> objection(const Problem& problem, const PolicyOptions& options) {
  return std::visit([&](const auto& chosen) { return to(problem, chosen); }, options);
}

}  // namespace multistage
