// The optimal test under error targets, and its options.

#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/design/assess.hpp>
#include <multistage/evaluate/decision_table.hpp>
#include <multistage/policy/restore.hpp>
#include <multistage/simulate/simulate.hpp>

#include "engines/problems.hpp"

namespace multistage::testing {
namespace {

double gap_of(const Design& found) { return 1 - bound_of(found) / risk_of(found); }

void check_against_simulation(const Design& found, const TestPolicy& policy) {
  const Performance simulated = simulate(found.problem, policy, {.replications = 200000});
  const auto check = [](const Estimate& computed, const Estimate& drawn) {
    CHECK(std::abs(computed.value - drawn.value) <= computed.error + 4 * drawn.error);
  };
  check(found.performance.risk, simulated.risk);
  for (std::size_t i = 0; i < simulated.hypotheses.size(); ++i)
    check(found.performance.hypotheses[i].error, simulated.hypotheses[i].error);
}

TEST_CASE("two stages of small counts come within 0.1% of the optimum") {
  struct Reference {
    double p0, p1, alpha, beta;
    Count max_total;
    std::vector<WeightedParameters> minimize_at;
    double size;
  };
  // By integer programming. The last two are also those of Englert and Kieser (2013).
  const std::vector<Reference> references{{0.018, 0.085, 0.05, 0.1, 139, {{{0.018}}}, 55.801},
                                          {0.005, 0.03, 0.1, 0.1, 211, {}, 115.880},
                                          {0.01, 0.1, 0.1, 0.1, 57, {{{0.01}}}, 26.953},
                                          {0.55, 0.88, 0.025, 0.2, 25, {{{0.88}}}, 11.882},
                                          {0.3, 0.5, 0.05, 0.2, 50, {{{0.3}}}, 23.022},
                                          {0.1, 0.3, 0.05, 0.1, 39, {{{0.1}}}, 21.696}};
  for (const auto& [p0, p1, alpha, beta, max_total, minimize_at, size] : references) {
    const double reference = size;
    CAPTURE(reference);
    const Design found =
        design(with_targets("bernoulli", {{p0}, {p1}}, {alpha, beta}),
               OptimalOptions{{.max_stages = 2, .max_total = max_total}, minimize_at});
    check_targets(found);
    CHECK(risk_of(found) == near(size, 1e-3));
    CHECK(bound_of(found) <= size);
    check_against_simulation(found, *restore_policy(found.policy->record().value(), found.problem));
  }
}

TEST_CASE("a plan has no branch, and no stage, that gains nothing") {
  const Design tied = design(
      with_targets("bernoulli", {{0.2}, {0.4}}, {0.05, 0.1}),
      OptimalOptions{{.max_stages = 2, .min_stage_size = 25, .max_total = 50, .first_stage = 25},
                     {{{0.2}}}});
  CHECK(decision_table(tied.problem, *tied.policy, 10).value().rows.size() == 2);

  const Design sure =
      design(with_targets("bernoulli", {{0.1}, {0.3}}, {0.05, 0.2}),
             OptimalOptions{{.max_stages = 2, .max_total = 29, .first_stage = 15}, {{{0.1}}}});
  const auto last = decision_row(sure.problem, *sure.policy, 1, 15, 0).entries.back();
  CHECK(last.from <= 6);
  CHECK(last.action == Action::accept(1));
}

TEST_CASE("each further stage lowers the cost at the null") {
  for (const auto& [p0, p1] : {std::pair(0.1, 0.3), {0.05, 0.25}, {0.4, 0.6}, {0.7, 0.9}}) {
    double fewer = infinity;
    for (const Count stages : {1, 2, 3, 4}) {
      const double null = p0;
      INFO(null, " in ", stages);
      const Design found = design(with_targets("bernoulli", {{p0}, {p1}}, {0.05, 0.1}),
                                  OptimalOptions{{.max_stages = stages}, {{{p0}}}});
      check_targets(found);
      CHECK(risk_of(found) < std::exchange(fewer, risk_of(found)));
    }
  }
}

TEST_CASE("a long test of counts spends its targets, though its lattice is coarse") {
  const Problem problem = with_targets("bernoulli", {{0.45}, {0.55}}, {0.05, 0.1});
  const Design found = design(problem, OptimalOptions{});
  check_targets(found);
  CHECK(found.lower_bound_proven);
  CHECK(gap_of(found) < 2e-3);
  CHECK(risk_of(found) < 0.99 * risk_of(design(problem, ConstantOptions{1})));
  check_against_simulation(found, *restore_policy(found.policy->record().value(), problem));
}

TEST_CASE("with a total just above the single stage, a free test still stops early") {
  const Problem problem = with_targets("bernoulli", {{0.03}, {0.091}}, {0.025, 0.05});
  for (const Count max_total : {190, 192}) {
    CAPTURE(max_total);
    const Design found = design(problem, OptimalOptions{{.max_total = max_total}});
    check_targets(found);
    CHECK(gap_of(found) < 0.01);
  }
}

TEST_CASE("the single stage for a normal mean is the classical sample size") {
  // (z_alpha + z_beta)^2 / effect^2, rounded up, from the quantiles 1.6448536 and 0.8416212.
  for (const double effect : {0.75, 0.25, 0.15, 1.0, 0.5, 0.35, 0.2, 0.1, 0.05, 0.02}) {
    CAPTURE(effect);
    const Design found =
        design(with_targets("normal", {{0, 1}, {effect, 1}}, {0.05, 0.2}), FixedOptions{});
    check_targets(found);
    CHECK(found.performance.first_stage == std::ceil(std::pow(2.4864748 / effect, 2)));
  }
}

TEST_CASE("where one defect settles the matter, the test stops at the first") {
  const Design found =
      design(with_targets("bernoulli", {{1e-9}, {0.001}}, {0.05, 0.05}), OptimalOptions{});
  check_targets(found);
  // 2995 observations under the first hypothesis, and (1 - 0.999^2995) / 0.001 under the second.
  CHECK(risk_of(found) == near((2995 + 950.04) / 2, 1e-4));
}

TEST_CASE("problems at the edge of the limits are solved") {
  const Design close = design(with_targets("bernoulli", {{0.5}, {0.5005}}, {0.025, 0.1}),
                              OptimalOptions{{.max_stages = 3}});
  check_targets(close);
  // Three stages of normal data need 0.634 of the single stage, by an independent solver.
  CHECK(risk_of(close) == near(0.634 * std::pow(3.241516 / 0.001, 2), 3e-3));

  const Design spread = design(with_targets("normal", {{0, 1}, {0, 3}, {0, 9}}, {0.05, 0.05, 0.05}),
                               OptimalOptions{.minimize_at = {{{0, 9}}}});
  check_targets(spread);
  check_against_simulation(spread, *spread.policy);

  const Design wide = design(with_targets("geometric", {{0.001}, {0.0013}}, {0.05, 0.1}),
                             OptimalOptions{{.max_stages = 3, .max_total = 170}});
  check_targets(wide);
  check_against_simulation(wide, *wide.policy);
}

TEST_CASE("first_stage is kept, and the best of them is the free optimum") {
  for (const Problem& problem :
       {with_targets("normal", {{0, 1}, {0.5, 1}}, {0.025, 0.1}),
        with_targets("bernoulli", {{0.2}, {0.45}}, {0.05, 0.1}),
        with_penalties("poisson", {{1}, {1.6}, {2.4}}, {1, 4}, {900, 900, 900})}) {
    Limits limits{.max_stages = 3};
    const Design free = design(problem, OptimalOptions{limits});
    for (const Count change : {-5, 0, 9}) {
      limits.first_stage = free.performance.first_stage + change;
      const Design held = design(problem, OptimalOptions{limits});
      CHECK(held.performance.first_stage == limits.first_stage);
      CHECK(gap_of(held) < 0.01);
      CHECK((change == 0 ? risk_of(held) == near(risk_of(free), 1e-3)
                         : bound_of(held) > risk_of(free)));
    }
  }
  CHECK_THROWS_WITH_AS(
      design(with_targets("bernoulli", {{0.2}, {0.45}}, {0.05, 0.1}),
             OptimalOptions{{.multiple_of = 5, .first_stage = 12}}),
      doctest::Contains("first_stage is 12, but the other limits allow only multiples of 5"),
      InputError);
}

TEST_CASE("at the worst point, no distribution between the hypotheses costs more") {
  for (const Problem& problem : {with_targets("normal", {{0, 1}, {0.5, 1}}, {0.01, 0.2}),
                                 with_penalties("exponential", {{1}, {1.6}}, {1, 2}, {3000, 500}),
                                 with_targets("poisson", {{2}, {2.8}, {3.8}}, {0.05, 0.1, 0.05})}) {
    const Limits limits{.max_stages = 3};
    const Design found =
        design(problem, OptimalOptions{.limits = limits, .minimize_at_worst = true});
    Questions along;
    for (int step = 0; step <= 30; ++step) {
      Parameters& point = along.evaluate_at.emplace_back(problem.hypotheses.front().parameters);
      point[0] += step / 30.0 * (problem.hypotheses.back().parameters[0] - point[0]);
    }
    const auto worst_risk = [&](const Design& other) {
      const Performance performance = assess(problem, *other.policy, along);
      const auto cost = [&](const auto& of) {
        return of.observations.value + problem.costs.stage * of.stages.value;
      };
      return performance.risk.value - cost(performance) +
             cost(std::ranges::max(performance.evaluated_at, {}, cost));
    };
    CHECK(worst_risk(found) <= risk_of(found) * (1 + 1e-4));
    CHECK(worst_risk(found) == near(risk_of(found), 2e-3));
    CHECK(gap_of(found) < 0.01);
    CHECK(worst_risk(design(problem, OptimalOptions{limits})) > risk_of(found));
  }
  const Design even =
      design(with_targets("normal", {{0, 1}, {0.5, 1}}, {0.05, 0.05}),
             OptimalOptions{.limits = {.max_stages = 2}, .minimize_at_worst = true});
  CHECK(even.problem.minimize_at.at(0).parameters[0] == near(0.25, 0.01));
  CHECK(objection(with_targets("laplace", {{0, 1}, {1, 1}}, {0.05, 0.05}),
                  OptimalOptions{.minimize_at_worst = true}));
}

TEST_CASE("a power-one test keeps to a risk limit") {
  for (Problem problem : {with_penalties("bernoulli", {{0.6}, {0.4}}, {1, 5}, {1, 1}),
                          with_penalties("normal", {{0, 1}, {0.3, 1}}, {1, 0}, {1, 1})}) {
    problem.goal = Goal::power_one;
    problem.hypotheses[1].error_target = 0.05;
    const Design best = design(problem, OptimalOptions{});
    CHECK(best.performance.hypotheses[1].error.value == near(0.05, 0.01));
    CHECK(gap_of(best) < 0.01);
    check_against_simulation(best, *best.policy);
    for (const PolicyOptions& options : {PolicyOptions{OptimalOptions{}},
                                         {ConstantOptions{}},
                                         {ClosedFormOptions{}},
                                         {BartroffOptions{}}}) {
      const Design found = design(problem, options);
      CHECK(found.performance.hypotheses[1].error.value <= 0.05);
      CHECK(risk_of(found) >= risk_of(best) * (1 - 1e-3));
    }
    problem.hypotheses[0].error_target = 0.05;
    CHECK_THROWS_WITH_AS(validate(problem), doctest::Contains("never rejects its first hypothesis"),
                         InputError);
  }
}

TEST_CASE("a proof on a coarse grid stays below the optimum of a fine one") {
  for (const Problem& problem :
       {with_penalties("normal", {{0, 1}, {0.6, 1}, {1, 1}, {1.9, 1}}, {1, 3},
                       {800, 2000, 500, 900}),
        with_penalties("normal", {{0, 1}, {0, 1.5}, {0, 2.1}}, {1, 6}, {900, 900, 900}),
        with_penalties("cauchy", {{0, 1}, {0.4, 1}}, {1, 0}, {6000, 1500})}) {
    const Design fine = design(problem, OptimalOptions{});
    for (const double tolerance : {0.1, 0.01, 2e-3}) {
      const Design coarse = design(problem, OptimalOptions{.tolerance = tolerance});
      CHECK(coarse.proven_lower_bound.value() < risk_of(fine));
      CHECK(coarse.proven_lower_bound.value() > (1 - std::max(tolerance, 0.01)) * risk_of(fine));
    }
  }
}

TEST_CASE("only a bound that is proven is called so") {
  Problem crossing = with_penalties("exponential", {{1}}, {1, 3}, {1});
  crossing.goal = Goal::cross;
  crossing.boundary = 30;
  const Design on_grid = design(crossing, OptimalOptions{});
  CHECK_FALSE(on_grid.lower_bound_proven);
  CHECK(on_grid.proven_lower_bound == near(30 + 3, 1e-9));  // By Wald's identity.
  CHECK(bound_of(on_grid) < risk_of(on_grid));

  const Design exact = design(table_1_problem(5), OptimalOptions{});
  CHECK(exact.lower_bound_proven);
  CHECK(exact.proven_lower_bound == exact.lower_bound);
}

}  // namespace
}  // namespace multistage::testing
