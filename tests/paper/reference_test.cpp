// The paper's procedures, designed and evaluated. Reference figures are from independent exact
// solvers; those that the paper prints are in docs/paper.md.

#include <cmath>
#include <tuple>
#include <vector>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/normal.hpp>
#include <multistage/asymptotic/risk.hpp>
#include <multistage/core/error.hpp>
#include <multistage/design/design.hpp>
#include <multistage/simulate/simulate.hpp>

#include "examples.hpp"

namespace multistage::testing {
namespace {

double risk_per_stage_cost(const Problem& problem, const PolicyOptions& options) {
  return design(problem, options).performance.risk.value / problem.costs.stage;
}

TEST_CASE("the problem of Table 1") {
  struct Row {
    double ratio;
    PolicyOptions options;
    Count first_stage;
    double observations;
    double stages;
    double risk;
  };
  for (const Row& row : {Row{5, ClosedFormOptions{}, 59, 128.3378, 6.16690, 32.549355},
                         Row{5, BartroffOptions{}, 59, 162.6217, 4.25584, 37.125458},
                         Row{5, BartroffOptions{.stages = 7}, 58, 149.5577, 5.09833, 35.492995},
                         Row{10, ClosedFormOptions{}, 70, 132.6646, 4.64489, 18.465601},
                         Row{10, BartroffOptions{}, 71, 212.8419, 2.07026, 23.458734},
                         Row{25, ClosedFormOptions{}, 89, 138.8835, 2.91933, 8.930395},
                         Row{25, BartroffOptions{}, 317, 317.6122, 1.03401, 13.752094}}) {
    INFO(row.risk);
    const Problem problem = table_1_problem(row.ratio);
    const Performance performance = design(problem, row.options).performance;
    CHECK(performance.method == Method::exact);
    CHECK(performance.first_stage == row.first_stage);
    CHECK(performance.observations.value == near(row.observations));
    CHECK(performance.stages.value == near(row.stages, 5e-6));
    CHECK(performance.risk.value / problem.costs.stage == near(row.risk, 1e-7));
  }
}

TEST_CASE("the rows of Table 1 with constant stages") {
  using Row = std::tuple<double, Count, double, double>;
  for (const auto& [ratio, size, observations, risk] :
       {Row{5, 21, 141.44, 35.396}, Row{5, 43, 154.44, 34.719}, Row{5, 59, 163.45, 35.646},
        Row{5, 125, 189.61, 39.568}, Row{10, 30, 149.46, 20.170}, Row{10, 49, 157.90, 19.228},
        Row{10, 70, 171.55, 19.740}, Row{10, 130, 196.05, 21.201}, Row{25, 56, 164.01, 9.648},
        Row{25, 89, 177.13, 9.229}, Row{25, 95, 179.36, 9.213}, Row{25, 144, 201.20, 9.524},
        Row{5, 1, 124.99, 150.860}}) {
    const Problem problem = table_1_problem(ratio);
    const Performance performance = design(problem, ConstantOptions{size}).performance;
    CHECK(std::abs(performance.observations.value - observations) <= 0.005);
    CHECK(std::abs(performance.risk.value / problem.costs.stage - risk) <= 0.0005);
  }
}

TEST_CASE("no test with Table 1's stopping rule has the printed EN + EM of 131.0") {
  // The state is the number of 1s less the number of 0s, and the rule stops at 25 either way.
  constexpr int edge = 25;
  constexpr int largest = 140;                 // A stage of more costs more than the answer.
  std::vector<std::vector<double>> laws{{1}};  // Of the number of 1s, if p is 0.6.
  for (int size = 1; size <= largest; ++size) {
    std::vector<double> law(size + 1);
    for (int ones = 0; ones < size; ++ones) {
      law[ones] += 0.4 * laws.back()[ones];
      law[ones + 1] += 0.6 * laws.back()[ones];
    }
    laws.push_back(law);
  }
  // Begun at 0, value iteration rises to the least cost, so that every iterate is a lower bound.
  std::vector<double> least(edge);
  for (int round = 0; round < 200; ++round) {
    for (int lead = edge - 1; lead >= 0; --lead) {
      const double posterior = 1 / (1 + std::pow(1.5, -lead));
      double best = infinity;
      for (int size = 1; size <= largest; ++size) {
        double cost = size + 1;
        for (int ones = 0; ones <= size; ++ones) {
          const int next = std::abs(lead + 2 * ones - size);
          if (next < edge)
            cost += least[next] * std::lerp(laws[size][size - ones], laws[size][ones], posterior);
        }
        best = std::min(best, cost);
      }
      least[lead] = best;
    }
  }
  CHECK(least[0] == near(133.0017));
}

TEST_CASE("unequal information numbers, off any arithmetic lattice") {
  const Problem problem = paper_problem("bernoulli", {{0.05}, {0.2}}, 8, 10);
  CHECK(design(problem, ClosedFormOptions{}).performance.first_stage == 32);
  CHECK(risk_per_stage_cost(problem, ClosedFormOptions{}) == near(12.205176, 1e-7));
  CHECK(design(problem, BartroffOptions{}).performance.first_stage == 53);
  CHECK(risk_per_stage_cost(problem, BartroffOptions{}) == near(13.274162, 1e-7));
}

TEST_CASE("the best crossing (section 2) and power-one test (section 3)") {
  const Performance crossing = design(crossing_problem(), OptimalOptions{}).performance;
  CHECK(crossing.first_stage == 122);
  CHECK(crossing.risk.value == near(148.918292, 1e-5));
  const Problem power_one = paper_problem("bernoulli", {{0.6}, {0.4}}, 10, 10, Goal::power_one);
  CHECK(design(power_one, OptimalOptions{}).performance.first_stage == 88);
  CHECK(risk_per_stage_cost(power_one, OptimalOptions{}) == near(16.424049, 1e-5));
}

TEST_CASE("for every goal, simulation agrees with evaluation and nothing beats the optimum") {
  for (const Problem& problem :
       {crossing_problem(), paper_problem("poisson", {{2}, {3}}, 6, 3, Goal::power_one),
        paper_problem("exponential", {{1}, {2}}, 6, 3),
        paper_problem("bernoulli", {{0.2}, {0.5}, {0.8}}, 5, 4)}) {
    const double least = *design(problem, OptimalOptions{}).lower_bound;
    for (const PolicyOptions& options :
         {PolicyOptions{ClosedFormOptions{}}, PolicyOptions{BartroffOptions{}},
          PolicyOptions{BartroffOptions{.sampler = plus, .stages = 2, .restart = true}}}) {
      INFO(problem.model->name(), ", policy ", options.index());
      const Design designed = design(problem, options);
      const Estimate risk = designed.performance.risk;
      const Estimate simulated = simulate(problem, *designed.policy, {.replications = 50'000}).risk;
      CHECK(designed.performance.method != Method::simulation);
      CHECK(std::abs(risk.value - simulated.value) <= 4 * simulated.error + risk.error);
      CHECK(risk.value > least);
    }
  }
}

TEST_CASE("on a boundary, the paper's test and the optimum fall towards Theorem 4.1 together") {
  const double information = 0.2 * std::log(1.5);
  const double deviation = std::sqrt(0.96) * std::log(1.5);
  double last_excess = infinity;
  double last_gap = infinity;
  for (const double threshold : {20, 50, 100}) {
    const double ratio =
        asymptotic::critical_cost(1, information / deviation, threshold / deviation) /
        asymptotic::normal_hazard(0);
    const Problem problem = paper_problem("bernoulli", {{0.4}, {0.6}}, threshold, ratio);
    const double least = risk_per_stage_cost(problem, OptimalOptions{});
    const double excess = least - threshold / information / ratio - asymptotic::stage_factor(1, 0);
    const double gap = risk_per_stage_cost(problem, BartroffOptions{plus}) - least;
    CHECK((0 < excess && excess < last_excess));
    CHECK((0 < gap && gap < last_gap));
    last_excess = excess;
    last_gap = gap;
  }
}

TEST_CASE("nothing underflows at d = exp(-500)") {
  const Problem problem = paper_problem("bernoulli", {{0.2}, {0.8}}, 500, 30);
  const double least = *design(problem, OptimalOptions{}).lower_bound / problem.costs.stage;
  CHECK(least > 500 / (0.6 * std::log(4)) / 30);  // The observations of Wald's bound alone.
  for (const auto sampler : {BartroffOptions::Sampler::o, plus}) {
    const Performance performance = design(problem, BartroffOptions{sampler}).performance;
    const double risk = performance.risk.value / problem.costs.stage;
    CHECK(risk > least);
    CHECK(risk < least + 2);
    CHECK(performance.hypotheses[0].error.value > 0);
    CHECK(performance.hypotheses[0].error.value < problem.costs.stage);
  }
}

TEST_CASE("combinations with no meaning are refused") {
  Problem costly = table_1_problem(5);
  costly.costs = {1, 2};
  CHECK_THROWS_AS(design(costly, BartroffOptions{}), InputError);
  const Problem falling{family("normal"), {{"H0", {-1, 1}}}, {1, 5}, Goal::cross, 40};
  CHECK_THROWS_AS(design(falling, ClosedFormOptions{}), InputError);
}

}  // namespace
}  // namespace multistage::testing
