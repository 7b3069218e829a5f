#pragma once

#include <optional>
#include <vector>

#include <multistage/model/detail/walk.hpp>
#include <multistage/policy/test_policy.hpp>

namespace multistage::simulation {

/// What all the runs of one simulation share.
struct Setting {
  Setting(const Problem& posed, const TestPolicy& test);

  std::size_t hypotheses() const { return problem.hypotheses.size(); }

  /// Has the runs follow the likelihood of one more distribution.
  void follow(const Parameters& parameters);

  const Problem& problem;
  const TestPolicy& policy;
  Statistic statistic;
  Action first;
  std::optional<Walk> walk;  ///< Only for discrete data.

  // The distributions whose likelihoods are followed. In the two lists, taken one after the other,
  // the hypotheses come first.
  std::vector<Statistic::Line> lines;  ///< Those that the position gives.
  std::vector<Parameters> tracked;     ///< The others; see Runs::log_likelihoods.
};

}  // namespace multistage::simulation
