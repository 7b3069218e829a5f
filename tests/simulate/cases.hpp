#pragma once

#include <multistage/design/design.hpp>
#include <multistage/plugin/detail/bare_model.hpp>
#include <multistage/simulate/simulate.hpp>

#include "paper/examples.hpp"

namespace multistage::testing {

inline Problem bare(Problem problem) {
  problem.model = hide_capabilities(problem.model);
  return problem;
}

/// A policy from a function, which promises the engines nothing.
template <class Function>
class Custom final : public TestPolicy {
 public:
  explicit Custom(Function function) : function_(std::move(function)) {}
  Action decide(const State& state) const override { return function_(state); }

 private:
  Function function_;
};

/// Every figure of a performance but the distributions, in one order.
inline std::vector<Estimate> figures_of(const Performance& performance) {
  std::vector<Estimate> figures{performance.risk, performance.observations, performance.stages};
  for (const auto* under_each : {&performance.hypotheses, &performance.evaluated_at}) {
    for (const OperatingCharacteristics& characteristics : *under_each) {
      figures.insert(figures.end(),
                     {characteristics.observations, characteristics.stages, characteristics.error});
      figures.insert(figures.end(), characteristics.accept.begin(), characteristics.accept.end());
    }
  }
  return figures;
}

/// Each simulated figure must be within 4.5 standard errors of the other, beyond its error bound.
inline void check_agreement(const Performance& simulated, const Performance& evaluated) {
  CHECK(simulated.method == Method::simulation);
  CHECK(simulated.first_stage == evaluated.first_stage);
  const std::vector<Estimate> found = figures_of(simulated);
  const std::vector<Estimate> expected = figures_of(evaluated);
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    const double bound = (evaluated.method == Method::simulation ? 4.5 : 1) * expected[i].error;
    CHECK_MESSAGE((found[i].value == expected[i].value ||
                   std::abs(found[i].value - expected[i].value) <= 4.5 * found[i].error + bound),
                  "figure ", i, " is ", found[i].value, " +- ", found[i].error, ", not ",
                  expected[i].value, " +- ", expected[i].error);
  }
}

}  // namespace multistage::testing
