#pragma once

#include <optional>
#include <vector>

#include <multistage/model/walk.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage::simulation {

/// What all the runs of one simulation share.
struct Setting {
  Setting(const Problem& posed, const TestPolicy& test)
      : problem(posed),
        policy(test),
        statistic(posed),
        first_stage(multistage::first_stage(test, hypotheses())),
        first_memory(test.decide({.log_likelihoods = std::vector<double>(hypotheses())}).memory) {
    if (statistic.exists() && posed.model->support(posed.hypotheses[0].parameters).discrete) {
      walk.emplace(posed);
    }
  }

  std::size_t hypotheses() const { return problem.hypotheses.size(); }

  const Problem& problem;
  const TestPolicy& policy;
  Statistic statistic;
  Count first_stage;
  std::uint64_t first_memory;
  std::optional<Walk> walk;  ///< Only for discrete data.
};

}  // namespace multistage::simulation
