#pragma once

#include <multistage/design/design.hpp>

#include "paper/examples.hpp"

namespace multistage::testing {

/// With equal priors.
inline Problem with_penalties(const std::string& model, const std::vector<Parameters>& hypotheses,
                              Costs costs, const std::vector<double>& penalties) {
  Problem problem = paper_problem(model, hypotheses, 0, 1);
  problem.costs = costs;
  for (std::size_t i = 0; i < hypotheses.size(); ++i) problem.hypotheses[i].penalty = penalties[i];
  return problem;
}

inline Problem with_targets(const std::string& model, const std::vector<Parameters>& hypotheses,
                            const std::vector<double>& errors, Costs costs = {}) {
  Problem problem = with_penalties(model, hypotheses, costs, std::vector(errors.size(), 1.0));
  for (std::size_t i = 0; i < errors.size(); ++i) problem.hypotheses[i].error_target = errors[i];
  return problem;
}

inline double risk_of(const Design& design) { return design.performance.risk.value; }
inline double bound_of(const Design& design) { return design.lower_bound.value(); }

inline void check_targets(const Design& design) {
  for (std::size_t i = 0; i < design.problem.hypotheses.size(); ++i) {
    CHECK(design.performance.hypotheses[i].error.value <=
          design.problem.hypotheses[i].error_target.value());
  }
}

/// The binomial law, as plainly as can be.
inline std::vector<double> binomial_law(int size, double p) {
  std::vector<double> law{1};
  for (int n = 0; n < size; ++n) {
    law.push_back(0);
    for (int k = n + 1; k >= 0; --k) law[k] = law[k] * (1 - p) + (k > 0 ? law[k - 1] * p : 0);
  }
  return law;
}

}  // namespace multistage::testing
