#include <random>

#include <multistage/core/error.hpp>
#include <multistage/simulate/simulate.hpp>

#include "engines/problems.hpp"

namespace multistage::testing {
namespace {

/// Problems of some tens of observations, the same on every run.
class RandomProblems {
 public:
  explicit RandomProblems(std::uint64_t seed) : random_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(random_() >> 11, -53);
  }

  /// The families take turns.
  Problem next(std::size_t count = 2) {
    const std::array<std::string, 5> models{"bernoulli", "normal", "poisson", "exponential",
                                            "geometric"};
    const std::string& model = models[turn_++ % models.size()];
    std::vector<Parameters> hypotheses;
    std::vector<double> penalties;
    double place = between(-1.5, 0);
    for (std::size_t i = 0; i < count; ++i, place += between(0.6, 1.1)) {
      const bool chance = model == "bernoulli" || model == "geometric";
      hypotheses.push_back(model == "normal"
                               ? Parameters{place, 1.5}
                               : Parameters{std::exp(place) / (chance ? 1 + std::exp(place) : 1)});
      penalties.push_back(std::exp(between(5, 9)));
    }
    Problem problem = with_penalties(model, hypotheses, {1, between(1, 20)}, penalties);
    const double shift = between(-0.6, 0.6) / count;
    problem.hypotheses[0].prior += shift;
    problem.hypotheses[1].prior -= shift;
    return problem;
  }

  Problem next_with_targets() {
    Problem problem = next();
    for (Hypothesis& hypothesis : problem.hypotheses) hypothesis.error_target = between(0.01, 0.2);
    return problem;
  }

 private:
  std::mt19937_64 random_;
  std::size_t turn_ = 0;
};

const std::vector<PolicyOptions> rivals{ClosedFormOptions{}, ConstantOptions{}, ConstantOptions{1},
                                        FixedOptions{}};

double max_risk(const Design& found) { return risk_of(found) + found.performance.risk.error; }

TEST_CASE("the certificate is tight, and no policy beats it") {
  RandomProblems problems(1);
  for (int round = 0; round < 10; ++round) {
    CAPTURE(round);
    const Problem problem = problems.next();
    const Design best = design(problem, OptimalOptions{});
    CHECK(bound_of(best) <= max_risk(best));
    CHECK(bound_of(best) == near(risk_of(best), 1e-4));
    CHECK(max_risk(design(problem, BartroffOptions{})) >= bound_of(best));
    for (const PolicyOptions& options : rivals)
      CHECK(max_risk(design(problem, options)) >= bound_of(best));
  }
}

TEST_CASE("crossings and power-one tests too") {
  RandomProblems problems(2);
  for (int round = 0; round < 10; ++round) {
    CAPTURE(round);
    Problem problem = problems.next();
    problem.goal = round % 2 == 0 ? Goal::power_one : Goal::cross;
    if (problem.goal == Goal::cross) {
      problem.hypotheses = {{"H", problem.hypotheses[0].parameters}};
      if (problem.model->name() == "normal") problem.hypotheses[0].parameters[0] = 1;
      problem.boundary = problems.between(5, 40);
    }
    const Design best = design(problem, OptimalOptions{});
    CHECK(bound_of(best) <= max_risk(best));
    CHECK(bound_of(best) == near(risk_of(best), 1e-4));
    CHECK(max_risk(design(problem, ClosedFormOptions{})) >= bound_of(best));
  }
}

TEST_CASE("the two solvers agree where a limit on the total does not bind") {
  RandomProblems problems(3);
  for (int round = 0; round < 5; ++round) {
    CAPTURE(round);
    const Problem problem = problems.next();
    const Design process = design(problem, OptimalOptions{});
    const Design rows = design(problem, OptimalOptions{{.max_total = 100000}});
    CHECK(risk_of(rows) == near(risk_of(process), 5e-5));
    CHECK(bound_of(rows) <= max_risk(process));
    CHECK(bound_of(process) <= max_risk(rows));
  }
}

TEST_CASE("simulation agrees with evaluation of the optimal test, for up to five hypotheses") {
  RandomProblems problems(4);
  for (const std::size_t count : {5, 3, 4, 2, 3, 2, 5}) {
    CAPTURE(count);
    const Problem problem = problems.next(count);
    const Design best = design(problem, OptimalOptions{.tolerance = 1e-3});
    const Performance simulated = simulate(problem, *best.policy, {.replications = 100000});
    CHECK(std::abs(simulated.risk.value - risk_of(best)) <
          4 * simulated.risk.error + best.performance.risk.error);
    CHECK(bound_of(best) == near(risk_of(best), 1e-3));
  }
}

TEST_CASE("swapping the hypotheses, or changing the unit of cost, changes nothing else") {
  RandomProblems problems(5);
  for (int round = 0; round < 5; ++round) {
    CAPTURE(round);
    const Problem problem = problems.next();
    Problem swapped = problem;
    std::swap(swapped.hypotheses[0], swapped.hypotheses[1]);
    constexpr double unit = 3.7e-5;
    Problem scaled = problem;
    scaled.costs = {unit * problem.costs.observation, unit * problem.costs.stage};
    for (Hypothesis& hypothesis : scaled.hypotheses) hypothesis.penalty *= unit;
    for (const PolicyOptions& options :
         {PolicyOptions{OptimalOptions{}}, rivals[0], rivals[1], rivals[3]}) {
      const Design found = design(problem, options);
      const Design mirror = design(swapped, options);
      const Design other = design(scaled, options);
      CHECK(risk_of(mirror) == near(risk_of(found), 1e-7));
      const Estimate& error = found.performance.hypotheses[0].error;
      CHECK(std::abs(mirror.performance.hypotheses[1].error.value - error.value) <= error.error);
      CHECK(risk_of(other) == near(unit * risk_of(found), 1e-9));
      CHECK(mirror.performance.first_stage == found.performance.first_stage);
      CHECK(other.performance.first_stage == found.performance.first_stage);
    }
  }
}

TEST_CASE("a tighter limit never lowers the risk, and every run obeys the limits") {
  RandomProblems problems(6);
  for (int round = 0; round < 5; ++round) {
    CAPTURE(round);
    const Problem problem = problems.next();
    Limits limits;
    const std::vector<std::function<void()>> tightenings{
        [&] { limits.max_stages = 4; },      [&] { limits.multiple_of = 2; },
        [&] { limits.max_stage_size = 25; }, [&] { limits.min_stage_size = 7; },
        [&] { limits.max_total = 61; },      [&] { limits.max_stages = 3; }};
    Design found = design(problem, OptimalOptions{});
    for (const auto& tighten : tightenings) {
      const double looser = bound_of(found);
      tighten();
      found = design(problem, OptimalOptions{limits});
      CHECK(max_risk(found) >= looser);
    }
    const Performance simulated =
        simulate(problem, *found.policy, {.replications = 20000}, {.distributions = true});
    for (const OperatingCharacteristics& characteristics : simulated.hypotheses) {
      CHECK(characteristics.stage_distribution.value().maximum <= 3);
      for (const Count total : characteristics.observation_distribution.value().values) {
        CHECK((total % 2 == 0 && total >= 8 && total <= 60));
      }
    }
    CHECK(simulated.first_stage <= 24);
  }
}

TEST_CASE("the maxima of a long test count its unlikely runs too") {
  const Problem problem = with_penalties("bernoulli", {{0.4}, {0.6}}, {1, 5}, {2e4, 2e4});
  const Design found = design(
      problem, OptimalOptions{{.max_stages = 30, .min_stage_size = 60, .max_stage_size = 60}},
      {.distributions = true});
  const OperatingCharacteristics& characteristics = found.performance.hypotheses[0];
  CHECK(characteristics.stage_distribution.value().maximum == 30);
  CHECK(characteristics.observation_distribution.value().maximum == 1800);
  CHECK(characteristics.observation_distribution.value().values.back() < 1800);
}

TEST_CASE("every policy meets its error targets, and none beats the dual bound") {
  RandomProblems problems(7);
  for (int round = 0; round < 5; ++round) {
    CAPTURE(round);
    const Problem problem = problems.next_with_targets();
    const Design best = design(problem, OptimalOptions{});
    check_targets(best);
    CHECK(bound_of(best) <= max_risk(best));
    for (const PolicyOptions& options : rivals) {
      const Design rival = design(problem, options);
      check_targets(rival);
      CHECK(max_risk(rival) >= risk_of(best) * (1 - 1e-3));
    }
  }
}

TEST_CASE("the implied penalties give nearly the same test") {
  Problem problem = with_targets("normal", {{0, 1}, {0.5, 1}}, {0.02, 0.1}, {1, 4});
  const Design targeted = design(problem, OptimalOptions{});
  for (const std::size_t i : {0, 1}) {
    problem.hypotheses[i].error_target.reset();
    problem.hypotheses[i].penalty = targeted.implied_penalties[i];
  }
  const Performance bayes = design(problem, OptimalOptions{}).performance;
  CHECK(bayes.hypotheses[0].error.value == near(0.02, 0.02));
  CHECK(bayes.hypotheses[1].error.value == near(0.1, 0.02));
}

TEST_CASE("error targets for three hypotheses") {
  const Design counts =
      design(with_targets("bernoulli", {{0.2}, {0.5}, {0.8}}, {0.05, 0.1, 0.02}, {1, 5}),
             OptimalOptions{});
  const Design measures =
      design(with_targets("normal", {{0, 1}, {1, 1}, {2.5, 1}}, {0.05, 0.1, 0.02}),
             OptimalOptions{{.max_stages = 2}});
  for (const Design* found : {&counts, &measures}) {
    check_targets(*found);
    CHECK(bound_of(*found) == near(risk_of(*found), 0.02));
  }
}

TEST_CASE("the best sizes are the best of all") {
  for (const Problem& problem :
       {table_1_problem(5), with_penalties("bernoulli", {{0.05}, {0.2}}, {1, 10}, {2000, 1000})}) {
    double least = infinity;
    for (Count size = 1; size <= 200; ++size)
      least = std::min(least, risk_of(design(problem, ConstantOptions{size})));
    CHECK(risk_of(design(problem, ConstantOptions{})) == least);
    CHECK(risk_of(design(problem, FixedOptions{})) ==
          near(risk_of(design(problem, OptimalOptions{{.max_stages = 1}})), 1e-5));
  }
}

TEST_CASE("targets that the limits rule out are refused, with errors that can be had") {
  Problem problem = with_targets("bernoulli", {{0.2}, {0.4}}, {0.05, 0.2});
  const OptimalOptions options{{.max_total = 20}};
  CHECK_THROWS_WITH_AS(design(problem, options),
                       doctest::Contains("0.0868 for 'H0' (target 0.05) and 0.251 for 'H1'"),
                       InputError);
  problem.hypotheses[0].error_target = 0.0868;
  problem.hypotheses[1].error_target = 0.251;
  check_targets(design(problem, options));
}

TEST_CASE("the optimum is refused where one number does not carry the evidence") {
  const Problem problem =
      with_penalties("normal", {{0, 1}, {1, 1}, {0, 2}}, {1, 1}, {100, 100, 100});
  CHECK(objection(problem, OptimalOptions{}).value().find("'closed-form'") != std::string::npos);
  CHECK_FALSE(objection(problem, ClosedFormOptions{}));
}

TEST_CASE("a test of 1e5 observations is certified to 1e-3") {
  const Design best = design(
      with_penalties("bernoulli", {{0.031}, {0.0335}}, {1, 3000}, {4e7, 4e7}), OptimalOptions{});
  CHECK(bound_of(best) <= risk_of(best));
  CHECK(bound_of(best) == near(max_risk(best), 1e-3));
}

}  // namespace
}  // namespace multistage::testing
