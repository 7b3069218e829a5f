#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include <multistage/plugin/shipped.hpp>
#include <multistage/workflow/workflow.hpp>

namespace multistage::testing {

using workflow::History;
using workflow::Plan;
using Results = std::vector<workflow::StageResult>;

/// The plan of a study's first policy, as read back from its file.
inline Plan stored_plan(const std::string& study, const Registry& families = shipped_families()) {
  const auto designed =
      workflow::design_plan(workflow::read_study({study, "study.yaml"}, families));
  return workflow::read_plan({to_json(designed), "plan.json"}, families);
}

inline std::string targets_study(const std::string& model, const std::string& null,
                                 const std::string& other, const std::string& policy,
                                 const std::string& more = "") {
  return fmt::format("{{model: {}, hypotheses: [{{{}}}, {{{}}}], policies: [{}], {}}}", model, null,
                     other, policy, more);
}

/// The size that the next stage turns out to have, from the one asked for and the stages before.
using Sizes = std::function<double(Count planned, const Results& before)>;

inline double as_planned(Count planned, const Results& /*before*/) { return planned; }

/// Each stage is longer by its number in `changes`; later ones are as planned.
inline Sizes changed_by(const std::vector<int>& changes) {
  return [changes](Count planned, const Results& before) {
    return std::max<double>(
        1, planned + (before.size() < changes.size() ? changes[before.size()] : 0));
  };
}

/// Every stage is off plan, by an amount that depends on the data before it.
inline double by_earlier_data(Count planned, const Results& before) {
  const auto sum = static_cast<Count>(before.empty() ? 1 : std::abs(before.back().sum));
  return std::max<Count>(1, planned + std::array{-3, 2, 5, -1}[sum % 4]);
}

/// One way in which a test of counts can go, to its end.
struct Path {
  Results results;
  History end;

  bool rejects() const { return end.action.decision != 0; }
};

/// From the formulas, for the families bernoulli and poisson.
inline double chance_of(const Results& results, const Plan& plan, double parameter) {
  double log_chance = 0;
  for (const auto& result : results) {
    const double n = result.size;
    const double x = result.sum;
    log_chance += plan.problem.model->name() == "poisson"
                      ? x * std::log(n * parameter) - n * parameter - std::lgamma(x + 1)
                      : std::lgamma(n + 1) - std::lgamma(x + 1) - std::lgamma(n - x + 1) +
                            x * std::log(parameter) + (n - x) * std::log1p(-parameter);
  }
  return std::exp(log_chance);
}

/// Every path that has over the chance `least` under some hypothesis, as `next` runs it.
inline std::vector<Path> all_paths(const Plan& plan, const Sizes& sizes,
                                   const workflow::DataOptions& options, double least = 0,
                                   bool overrules_futility = false) {
  workflow::DataOptions quick = options;
  quick.cumulative = false;
  quick.inference = false;
  workflow::DataOptions full = quick;
  full.inference = options.inference;
  std::vector<Path> paths;
  Results results;
  const std::function<void()> walk = [&] {
    History history = next_step(plan, results, quick);
    const Count asked = history.action.stops() && overrules_futility && history.way_on
                            ? *history.way_on
                            : history.action.size;
    if (asked == 0) {
      paths.push_back({results, full.inference ? next_step(plan, results, full) : history});
      return;
    }
    results.push_back({sizes(asked, results), 0});
    const bool is_poisson = plan.problem.model->name() == "poisson";
    for (int sum = 0; sum <= (is_poisson ? 200 : results.back().size); ++sum) {
      results.back().sum = sum;
      if (std::ranges::any_of(plan.problem.hypotheses, [&](const Hypothesis& hypothesis) {
            return chance_of(results, plan, hypothesis.parameters[0]) > least;
          }))
        walk();
    }
    results.pop_back();
  };
  walk();
  return paths;
}

/// The chance of the paths of which something `holds`.
inline double chance_that(const std::vector<Path>& paths, const Plan& plan, double parameter,
                          const std::function<bool(const Path&)>& holds) {
  double total = 0;
  for (const Path& path : paths)
    total += holds(path) ? chance_of(path.results, plan, parameter) : 0;
  return total;
}

}  // namespace multistage::testing
