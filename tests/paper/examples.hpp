#pragma once

#include <cmath>
#include <string>
#include <vector>

#include <doctest/doctest.h>

#include <multistage/model/problem.hpp>
#include <multistage/policy/bartroff.hpp>

#include "support/models.hpp"

namespace multistage::testing {

inline constexpr auto plus = BartroffOptions::Sampler::plus;

/// In the paper's units: equal priors, penalties of 1, d = exp(-log_inverse_d) and c = d / ratio.
inline Problem paper_problem(const std::string& model, const std::vector<Parameters>& hypotheses,
                             double log_inverse_d, double ratio, Goal goal = Goal::decide) {
  const double stage_cost = std::exp(-log_inverse_d);
  Problem problem{family(model), {}, {stage_cost / ratio, stage_cost}, goal};
  for (const Parameters& parameters : hypotheses) {
    problem.hypotheses.push_back(
        {"H" + std::to_string(problem.hypotheses.size()), parameters, 1.0 / hypotheses.size()});
  }
  return problem;
}

inline Problem table_1_problem(double ratio) {
  return paper_problem("bernoulli", {{0.4}, {0.6}}, 10, ratio);
}

inline Problem crossing_problem() {
  return {family("bernoulli"), {{"H0", {0.3}}}, {1, 5}, Goal::cross, 40};
}

inline doctest::Approx near(double value, double relative = 1e-6) {
  return doctest::Approx(value).epsilon(relative).scale(0);
}

}  // namespace multistage::testing
