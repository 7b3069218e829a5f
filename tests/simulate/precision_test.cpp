// How small the standard errors are, and whether they tell the truth.

#include "cases.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("errors near 1e-4 are found to 1% from a million runs") {
  const Problem normal = paper_problem("normal", {{0, 1}, {1, 1}}, 8, 4);
  Problem lopsided = paper_problem("poisson", {{2}, {3}}, 8, 4);
  lopsided.hypotheses[0].penalty = 1e12;
  lopsided.hypotheses[1].penalty = 30;
  for (const Design& test :
       {design(table_1_problem(5), OptimalOptions{}), design(table_1_problem(5), FixedOptions{}),
        design(table_1_problem(5), OptimalOptions{{.max_stages = 2}}),
        design(table_1_problem(200), OptimalOptions{}), design(normal, ClosedFormOptions{}),
        design(normal, FixedOptions{}), design(lopsided, FixedOptions{}),
        design(paper_problem("laplace", {{0, 1}, {2, 1}}, 9, 2), FixedOptions{}),
        design(paper_problem("bernoulli", {{0.2}, {0.5}, {0.8}}, 9, 5), FixedOptions{})}) {
    INFO(test.problem.model->name(), " ", test.performance.first_stage);
    const Performance simulated = simulate(test.problem, *test.policy, {1'000'000});
    check_agreement(simulated, test.performance);
    CHECK(simulated.warnings.empty());
    for (const OperatingCharacteristics& characteristics : simulated.hypotheses) {
      CHECK(characteristics.error.value < 2e-3);
      CHECK(characteristics.error.error < 0.01 * characteristics.error.value);
    }
  }
}

TEST_CASE("over many seeds, each figure strays as far as its standard error says") {
  constexpr int seeds = 200;
  const Questions questions{{{0.5}}};
  for (const Design& test :
       {design(table_1_problem(5), OptimalOptions{}, questions),
        design(table_1_problem(5), OptimalOptions{{.max_stages = 5}}, questions),
        design(table_1_problem(5), OptimalOptions{{.max_stages = 2}}, questions),
        design(paper_problem("bernoulli", {{0.2}, {0.45}, {0.7}}, 3, 5), ConstantOptions{20},
               questions)}) {
    const std::vector<Estimate> exact = figures_of(test.performance);
    std::vector<double> means(exact.size());
    std::vector<double> squares(exact.size());
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
      const auto found = figures_of(simulate(test.problem, *test.policy, {4000, seed}, questions));
      for (std::size_t i = 0; i < exact.size(); ++i) {
        const double score = (found[i].value - exact[i].value) / found[i].error;
        means[i] += score / seeds;
        squares[i] += score * score / seeds;
      }
    }
    for (std::size_t i = 0; i < exact.size(); ++i) {
      if (exact[i].value < 1e-5) continue;  // Too rare to see; its error is widened.
      INFO(test.performance.first_stage, ", figure ", i);
      CHECK(std::abs(means[i]) < 4 / std::sqrt(seeds));
      CHECK(std::abs(squares[i] - 1) < 4 * std::sqrt(2.0 / seeds));
    }
  }
}

TEST_CASE("nothing underflows at d = exp(-500)") {
  const Problem problem = paper_problem("bernoulli", {{0.2}, {0.8}}, 500, 5);
  const Problem power_one = paper_problem("bernoulli", {{0.2}, {0.8}}, 500, 5, Goal::power_one);
  for (const Design& test :
       {design(problem, ClosedFormOptions{}), design(problem, OptimalOptions{}),
        design(problem, FixedOptions{}), design(power_one, ConstantOptions{5})}) {
    INFO(test.performance.first_stage);
    const Performance simulated = simulate(test.problem, *test.policy, {50'000});
    check_agreement(simulated, test.performance);
    CHECK(simulated.warnings.empty());
    for (const Estimate figure : {simulated.risk, simulated.hypotheses[1].error}) {
      CHECK(figure.value < 1e-210);
      CHECK(figure.error > 0);
      CHECK(figure.error < 0.05 * figure.value);
    }
  }
}

TEST_CASE("an error that the runs are too few to find is flagged, and its standard error holds") {
  const Design test = design(table_1_problem(5), FixedOptions{});
  const Performance simulated =
      simulate(test.problem, *test.policy, {.replications = 300, .bridges = false});
  CHECK(simulated.warnings.size() == 2);
  check_agreement(simulated, test.performance);

  // Under the paper's stopping rule no unseen run can weigh more than d.
  const Problem problem = paper_problem("bernoulli", {{0.2}, {0.8}}, 500, 5);
  const Design overshooting = design(problem, ConstantOptions{800});
  const Performance rough =
      simulate(problem, *overshooting.policy, {.replications = 300, .bridges = false});
  CHECK(rough.warnings.size() == 2);
  CHECK(rough.risk.error < 0.01 * rough.risk.value);
  check_agreement(rough, overshooting.performance);
}

}  // namespace
}  // namespace multistage::testing
