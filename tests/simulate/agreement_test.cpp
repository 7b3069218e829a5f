// Simulation against evaluation, for every goal, kind of policy and way of drawing a stage.

#include <map>

#include <multistage/evaluate/evaluate.hpp>

#include "cases.hpp"

namespace multistage::testing {
namespace {

void compare_laws(const Distribution& simulated, const Distribution& evaluated) {
  std::map<Count, double> excess;
  for (std::size_t i = 0; i < simulated.values.size(); ++i) {
    excess[simulated.values[i]] += simulated.probabilities[i];
  }
  for (std::size_t i = 0; i < evaluated.values.size(); ++i) {
    excess[evaluated.values[i]] -= evaluated.probabilities[i];
  }
  double cumulative = 0;
  double greatest = 0;
  for (const auto& entry : excess) {
    greatest = std::max(greatest, std::abs(cumulative += entry.second));
  }
  // Twice the 95% band is passed once in a million.
  CHECK(greatest <= 2 * simulated.error + evaluated.error);
}

void compare(const Problem& problem, const TestPolicy& policy, const Performance& evaluated,
             const Questions& questions, Count replications = 40'000) {
  REQUIRE(evaluated.method != Method::simulation);
  const Performance simulated = simulate(problem, policy, {replications, 2}, questions);
  check_agreement(simulated, evaluated);
  for (std::size_t i = 0; i < evaluated.hypotheses.size(); ++i) {
    for (const auto law : {&OperatingCharacteristics::observation_distribution,
                           &OperatingCharacteristics::stage_distribution}) {
      if (const auto& known = evaluated.hypotheses[i].*law) {
        compare_laws((simulated.hypotheses[i].*law).value(), *known);
      }
    }
  }
}

void compare_policies(const Problem& problem, const std::vector<Parameters>& elsewhere = {}) {
  std::vector<PolicyOptions> kinds{OptimalOptions{}, ClosedFormOptions{}, BartroffOptions{},
                                   ConstantOptions{9}, ConstantOptions{1}};
  if (problem.goal == Goal::decide) {
    kinds.insert(kinds.end(), {FixedOptions{}, OptimalOptions{{.max_stages = 2}}});
  }
  const Questions questions{elsewhere, true};
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    INFO(problem.model->name(), ", policy ", kind);
    const Design test = design(problem, kinds[kind], questions);
    compare(test.problem, *test.policy, test.performance, questions);
  }
}

TEST_CASE("counts, from alias tables") {
  compare_policies(table_1_problem(5), {{0.5}, {0.9}});
  compare_policies(paper_problem("poisson", {{3}, {2}}, 6, 4), {{2.4}});
  compare_policies(bare(paper_problem("geometric", {{0.2}, {0.4}}, 6, 4)));
}

TEST_CASE("measurements, from the law of the sum") {
  compare_policies(paper_problem("normal", {{1, 2}, {-0.5, 2}}, 6, 5), {{0.3, 2}, {0, 3}});
  compare_policies(paper_problem("gamma", {{2, 1}, {2, 1.6}}, 6, 5));
}

TEST_CASE("one observation at a time") {
  compare_policies(paper_problem("normal", {{0, 1}, {0.5, 1.6}}, 5, 4), {{0.2, 1.2}});
}

TEST_CASE("discrete data on no lattice") {
  const Design unbounded =
      design(paper_problem("negative-binomial", {{2, 0.5}, {4, 0.5}}, 5, 4), ConstantOptions{7});
  compare(unbounded.problem, *unbounded.policy, unbounded.performance, {});
  compare_policies(paper_problem("categorical", {{0.6, 0.3, 0.1}, {0.25, 0.35, 0.4}}, 5, 4));
}

TEST_CASE("three hypotheses") {
  compare_policies(paper_problem("bernoulli", {{0.2}, {0.8}, {0.5}}, 5, 4), {{0.35}});
}

TEST_CASE("crossings and power-one tests") {
  compare_policies(crossing_problem(), {{0.5}});
  compare_policies({family("normal"), {{"H0", {0.5, 1}}}, {1, 5}, Goal::cross, 12});
  compare_policies(paper_problem("bernoulli", {{0.6}, {0.4}}, 8, 10, Goal::power_one));
  compare_policies(paper_problem("exponential", {{1}, {2}}, 6, 3, Goal::power_one));
}

TEST_CASE("stages too large for a table") {
  for (const Problem& problem : {paper_problem("bernoulli", {{0.48}, {0.52}}, 14, 3000),
                                 bare(paper_problem("bernoulli", {{0.48}, {0.52}}, 14, 3000)),
                                 paper_problem("poisson", {{1e5}, {1.002e5}}, 8, 10)}) {
    const Design test = design(problem, ConstantOptions{problem.costs.stage > 1e-4 ? 20 : 4999});
    compare(problem, *test.policy, test.performance, {});
  }
  // The first stage has a table, and the later ones outgrow it.
  const Problem problem = paper_problem("bernoulli", {{0.48}, {0.52}}, 10, 100);
  const StoppingRule rule = StoppingRule::from_costs(problem);
  const Custom trebling([&](const State& state) {
    const auto verdict = rule.verdict(state);
    return verdict ? Action::accept(*verdict) : Action::take(1001 + 2 * state.observations);
  });
  compare(problem, trebling, evaluate(problem, trebling).value(), {});
}

TEST_CASE("sampling cost at other points, and error targets") {
  Problem problem = paper_problem("bernoulli", {{0.3}, {0.6}}, 4, 5);
  const Design midpoint = design(problem, OptimalOptions{.minimize_at = {{{0.45}, 3}, {{0.3}, 1}}});
  compare(midpoint.problem, *midpoint.policy, midpoint.performance, {});
  problem.hypotheses[0].error_target = 0.05;
  problem.hypotheses[1].error_target = 0.2;
  const Design targeted = design(problem, OptimalOptions{{.max_stages = 3}});
  compare(targeted.problem, *targeted.policy, targeted.performance, {});
}

TEST_CASE("hypotheses with no common statistic, against plain counting") {
  const Problem problem = paper_problem("normal", {{0, 1}, {1, 1}, {0, 2}}, 2, 4);
  for (const PolicyOptions& options :
       std::vector<PolicyOptions>{BartroffOptions{}, ConstantOptions{3}}) {
    // All but equal to the hypotheses, so that decisions under them are counted, not weighed.
    const Questions nearby{{{1e-12, 1}, {1 + 1e-12, 1}, {1e-12, 2}}};
    const Performance both = simulate(problem, *design(problem, options).policy, {100'000}, nearby);
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) {
        const Estimate weighed = both.hypotheses[i].accept[j];
        const Estimate counted = both.evaluated_at[i].accept[j];
        CHECK(counted.value > 5 * counted.error);
        CHECK(std::abs(weighed.value - counted.value) <
              4.5 * std::hypot(weighed.error, counted.error));
      }
    }
  }
}

TEST_CASE("every run obeys the policy's limits") {
  const Limits limits{.max_stages = 3,
                      .min_stage_size = 15,
                      .max_stage_size = 45,
                      .multiple_of = 10,
                      .max_total = 100};
  const Design test =
      design(paper_problem("bernoulli", {{0.3}, {0.5}}, 7, 2), OptimalOptions{limits});
  for (const OperatingCharacteristics& characteristics :
       simulate(test.problem, *test.policy, {100'000}, {.distributions = true}).hypotheses) {
    CHECK(characteristics.stage_distribution.value().maximum == 3);
    CHECK(characteristics.observation_distribution.value().maximum == 100);
    for (const Count total : characteristics.observation_distribution.value().values) {
      CHECK((total % 10 == 0 && total >= 20));
    }
  }
}

}  // namespace
}  // namespace multistage::testing
