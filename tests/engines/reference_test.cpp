// Unless another source is named, these values come from independent solvers: exact for counts, and
// good to about 1e-5 for continuous data.

#include "engines/problems.hpp"

namespace multistage::testing {
namespace {

Design check_optimum(const Problem& problem, const OptimalOptions& options, Count first_stage,
                     double risk) {
  Design found = design(problem, options);
  const bool counts = problem.model->support(problem.hypotheses[0].parameters).discrete;
  CHECK(found.performance.method == (counts ? Method::exact : Method::grid));
  CHECK(std::abs(found.performance.first_stage - first_stage) <= (counts ? 0 : 1));
  CHECK(risk_of(found) == near(risk, counts ? 1e-5 : 1e-4));
  CHECK(bound_of(found) <= risk * (1 + 1e-8));  // The references are rounded to 8 digits.
  CHECK(bound_of(found) >= risk_of(found) * (1 - 1e-4));
  return found;
}

TEST_CASE("two hypotheses with penalties") {
  check_optimum(with_penalties("bernoulli", {{0.05}, {0.2}}, {1, 10}, {2000, 1000}), {}, 38,
                76.173714);
  check_optimum(paper_problem("normal", {{0, 1}, {0.5, 1}}, 10, 10), {}, 66,
                11.77508 * std::exp(-10));
  check_optimum(with_penalties("exponential", {{1}, {1.5}}, {1e-5, 1e-4}, {1, 1}), {}, 80,
                1.54455e-3);
  check_optimum(with_penalties("poisson", {{2}, {3}}, {1, 5}, {5000, 5000}), {}, 26, 52.967462);
}

TEST_CASE("the optimal stage sizes for Table 1 at d/c = 5") {
  const std::vector<Count> sizes{71, 70, 69, 64, 61, 56, 53, 48, 45, 42, 39,
                                 36, 31, 28, 25, 22, 19, 16, 11, 8,  0};
  const Design found = design(table_1_problem(5), OptimalOptions{});
  for (Count lead = -20; lead <= 20; ++lead) {
    const double position = lead * std::log(1.5);
    const std::vector<double> likelihoods{0, position};
    CHECK(found.policy->decide({100 + lead, 1, position, likelihoods}).size ==
          sizes[std::abs(lead)]);
  }
}

TEST_CASE("limits") {
  const auto problem = [](double penalty) {
    return with_penalties("bernoulli", {{0.3}, {0.5}}, {1, 5}, {penalty, penalty});
  };
  check_optimum(problem(3000), {{.max_stages = 3, .multiple_of = 10}}, 50, 103.308627);
  check_optimum(problem(1000), {{.max_stages = 3, .max_stage_size = 40}}, 40, 85.970361);
}

TEST_CASE("three hypotheses") {
  check_optimum(with_penalties("bernoulli", {{0.3}, {0.5}, {0.7}}, {1, 10}, {2000, 2000, 2000}), {},
                58, 110.681296);
}

TEST_CASE("least cost at a midpoint") {
  check_optimum(with_penalties("bernoulli", {{0.3}, {0.5}}, {1, 10}, {1500, 1500}),
                {.minimize_at = {{{0.4}}}}, 58, 128.282446);
}

TEST_CASE("the example shipped with Novikov's SPPRT, which reports 15.8818") {
  check_optimum(with_penalties("bernoulli", {{0.52}, {0.48}}, {0.01, 1}, {88, 88}),
                {{.max_stages = 15, .max_stage_size = 600, .multiple_of = 10}}, 540, 15.878210);
}

TEST_CASE("the first row of the Bernoulli tables at github.com/tosinabase/Kiefer-Weiss") {
  const Problem problem =
      with_penalties("bernoulli", {{0.05}, {0.15}}, {1, 0}, {315.393503944414, 386.699411218534});
  const Performance found =
      check_optimum(problem, {{.max_stage_size = 1}, {{{0.076846178793028}}}}, 1, 73.767374)
          .performance;
  CHECK(found.hypotheses[0].error.value == near(0.100662344846, 1e-9));
  CHECK(found.hypotheses[1].error.value == near(0.099686560438, 1e-9));
  CHECK(found.observations.value == near(38.618882262587, 1e-9));
}

TEST_CASE("error targets on a normal mean") {
  const Problem problem = with_targets("normal", {{0, 1}, {0.25, 1}}, {0.025, 0.1});
  for (const auto& [stages, observations] : {std::pair{2, 121.289}, {3, 106.651}, {5, 95.139}}) {
    const Design found = design(problem, OptimalOptions{{.max_stages = stages}});
    check_targets(found);
    CHECK(risk_of(found) == near(observations, 2e-3));
    CHECK(bound_of(found) == near(observations, 2e-3));
    CHECK(bound_of(found) <= observations);
  }
  CHECK(design(problem, FixedOptions{}).performance.first_stage == 169);  // 168.12, rounded up.
}

}  // namespace
}  // namespace multistage::testing
