#include <cmath>
#include <random>

#include <multistage/design/fixed_looks.hpp>
#include <multistage/policy/detail/ignoring_futility.hpp>
#include <multistage/policy/fixed_looks.hpp>
#include <multistage/simulate/simulate.hpp>

#include "engines/problems.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using Rule = Boundary::Kind;

/// Its single stage has this size, so that rounding does not matter.
constexpr double long_single_stage = 105'074.23;
constexpr double small_effect = 0.01;

Problem long_trial(int sides = 1) {
  Problem problem = with_targets("normal", {{0, 1}, {small_effect, 1}}, {0.025 * sides, 0.1});
  problem.sides = sides;
  return problem;
}

const std::vector<Count>& totals_of(const Design& design) {
  return dynamic_cast<const FixedLooks&>(*design.policy).totals();
}

/// Of a look of `long_trial`, from the lowest up.
std::vector<double> z_bounds(const Design& design, std::size_t look) {
  const Count n = totals_of(design).at(look);
  std::vector<double> edges = design.policy->schedule(look + 1, n)->edges();
  for (double& edge : edges) {
    const double sum =
        design.problem.sides == 2 ? edge : edge / small_effect + n * small_effect / 2;
    edge = sum / std::sqrt(n);
  }
  return edges;
}

/// Within 4.5 standard errors.
void check_by_simulation(const Design& design) {
  const Performance simulated =
      simulate(design.problem, *design.policy, {.replications = 40'000, .seed = 14});
  const auto agree = [](const Estimate& found, const Estimate& drawn) {
    CHECK(std::abs(found.value - drawn.value) <=
          found.error + 4.5 * drawn.error + 1e-12 * found.value);
  };
  agree(design.performance.risk, simulated.risk);
  for (std::size_t i = 0; i < simulated.hypotheses.size(); ++i)
    agree(design.performance.hypotheses[i].error, simulated.hypotheses[i].error);
}

TEST_CASE("the best timing and bounds are those of an independent solver") {
  for (const auto& [looks, size] : {std::pair(2, 0.7247), {3, 0.6421}, {5, 0.5785}}) {
    const Design found = design_group_sequential(long_trial(), {.looks = looks});
    check_targets(found);
    CHECK(risk_of(found) / long_single_stage == near(size, 3e-4));
  }
}

TEST_CASE("classical bounds are those of rpact 3.3.4") {
  struct Row {
    int sides;
    GroupSequentialOptions options;
    std::vector<double> efficacy;
    std::vector<double> futility;
    std::array<double, 3>
        sizes;  ///< The greatest, and those expected under the null and the alternative.
  };
  const Boundary spending{Rule::obrien_fleming_spending};
  const auto falling = [](double last) {
    return std::vector{last * std::sqrt(5), last * std::sqrt(2.5), last * std::sqrt(5.0 / 3),
                       last * std::sqrt(1.25), last};
  };
  const std::vector<Row> rows{{2,
                               {.looks = 5, .efficacy = {Rule::pocock}},
                               std::vector(5, 2.413176),
                               {},
                               {1.206603, 1.176742, 0.684912}},
                              {2,
                               {.looks = 5, .efficacy = {Rule::obrien_fleming}},
                               falling(2.040073),
                               {},
                               {1.026486, 1.019146, 0.750254}},
                              {1,
                               {.looks = 5, .efficacy = spending},
                               {4.876885, 3.357012, 2.680280, 2.289817, 2.031032},
                               {},
                               {1.023078, 1.019720, 0.758667}},
                              {1,
                               {.efficacy = spending, .futility = spending},
                               {3.710303, 2.511395, 1.958784},
                               {-0.713367, 0.975836},
                               {1.038787, 0.664502, 0.810883}},
                              {1,
                               {.efficacy = spending, .futility = spending, .binding = false},
                               {3.710303, 2.511427, 1.993047},
                               {-0.694541, 1.002460},
                               {1.059393, 0.673331, 0.822767}}};
  for (const Row& row : rows) {
    const Design found = design_group_sequential(long_trial(row.sides), row.options);
    check_targets(found);
    for (std::size_t look = 0; look < row.efficacy.size(); ++look) {
      CHECK(std::abs(z_bounds(found, look).back() - row.efficacy[look]) < 1e-4);
      if (look < row.futility.size())
        CHECK(std::abs(z_bounds(found, look).front() - row.futility[look]) < 1e-4);
    }
    CHECK(totals_of(found).back() / long_single_stage == near(row.sizes[0], 1e-4));
    for (const int i : {0, 1})
      CHECK(found.performance.hypotheses[i].observations.value / long_single_stage ==
            near(row.sizes[i + 1], 1e-4));
  }
}

TEST_CASE("on counts no look spends more than its spending function allows") {
  const Design found =
      design_group_sequential(with_targets("poisson", {{0.5}, {0.3}}, {0.025, 0.1}),
                              {.shares = {0.3, 0.6, 1},
                               .efficacy = {Rule::power_spending, 2},
                               .futility = {{Rule::hwang_shih_decani, 0}}});
  REQUIRE(found.performance.method == Method::exact);
  std::array<double, 2> spent{};
  for (std::size_t look = 0; look < 3; ++look) {
    const double share = 1.0 * totals_of(found)[look] / totals_of(found).back();
    for (const int i : {0, 1})
      spent[i] += found.performance.hypotheses[i].accept_at_look[look][1 - i].value;
    CHECK(spent[0] <= 0.025 * share * share);
    CHECK(spent[1] <= 0.1 * share);
    CHECK(spent[1] > 0.05 * share);
  }
}

TEST_CASE("Simon's designs are those of clinfun, whichever value is the response") {
  for (const bool flipped : {false, true}) {
    const Problem problem =
        with_targets("bernoulli", {{flipped ? 0.95 : 0.05}, {flipped ? 0.8 : 0.2}}, {0.1, 0.1});
    const Design optimal = design_simon(problem, {});
    CHECK(totals_of(optimal) == std::vector<Count>{12, 37});
    CHECK(optimal.performance.hypotheses[0].observations.value == near(23.49100, 1e-6));
    CHECK(optimal.performance.hypotheses[0].accept_at_look[0][0].value ==
          near(std::pow(0.95, 12), 1e-12));
    const Design minimax = design_simon(problem, {.minimax = true});
    CHECK(totals_of(minimax) == std::vector<Count>{18, 32});
    CHECK(minimax.performance.hypotheses[0].observations.value == near(26.43900, 1e-6));
    check_says(refusal_of([&] { design_simon(problem, {.max_total = 31}); }), "need 32");
  }
}

TEST_CASE("a given plan has the operating characteristic of its textbook formula") {
  const Problem lots = with_penalties("bernoulli", {{0.01}, {0.1}}, {}, {1, 1});
  const Design found = design_given(lots, {{{8, 0, 2}, {8, 1, 2}}});
  CHECK(found.performance.hypotheses[1].accept[0].value ==
        near(std::pow(0.9, 8) * (1 + 0.8 * std::pow(0.9, 7)), 1e-12));
  const auto fault = [&](const std::vector<GivenOptions::Stage>& stages) {
    return refusal_of([&] { design_given(lots, {stages}); });
  };
  check_says(fault({{8, 0, 2}, {8, 1, 3}}), "stage 2 is the last, but leaves a gap");
  check_says(fault({{8, 2, 2}, {8, 1, 2}}), "stage 1 has 'lower' 2 and 'upper' 2, which overlap");
  check_says(fault({{8, 0, 2}, {8, 1}}), "stage 2 is the last, so it must decide");
  check_says(fault({{8, 1, 2}, {8, 1, 2}}), "stage 2 is never reached");
}

TEST_CASE("given bounds mean the same on every scale, and in either direction") {
  for (const double side : {1.0, -1.0}) {
    const Problem problem = with_penalties("normal", {{10, 2}, {10 + side, 2}}, {}, {1, 1});
    const double mean = 10 + side * 1.5 * 2 / 4;
    for (const auto& [scale, value] : {std::pair(GivenOptions::Scale::z, 1.5),
                                       {GivenOptions::Scale::mean, mean},
                                       {GivenOptions::Scale::sum, 16 * mean},
                                       {GivenOptions::Scale::log_ratio, 1.0}}) {
      const Estimate error =
          design_given(problem, {{{16, value, value}}, scale}).performance.hypotheses[0].error;
      CHECK(std::abs(error.value - std::erfc(1.5 / std::sqrt(2)) / 2) <= error.error);
    }
  }
}

TEST_CASE("futility that does not bind keeps the type I error when it is ignored") {
  for (const Problem& problem : {with_targets("normal", {{0, 1}, {0.5, 1}}, {0.025, 0.2}),
                                 with_targets("bernoulli", {{0.2}, {0.4}}, {0.05, 0.2})}) {
    const double target = *problem.hypotheses[0].error_target;
    const auto error_when_ignored = [&](const Design& found) {
      return simulate(problem, IgnoringFutility(problem, *found.policy),
                      {.replications = 200'000, .seed = 14})
          .hypotheses[0]
          .error;
    };
    const Estimate binding = error_when_ignored(design_group_sequential(problem, {}));
    CHECK(binding.value > target + 4 * binding.error);
    const Design looks = design_group_sequential(problem, {.binding = false});
    const Design optimal =
        design(problem, OptimalOptions{.limits = {.max_stages = 3}, .binding = false});
    CHECK(risk_of(optimal) <= risk_of(looks));
    CHECK(bound_of(optimal) <= risk_of(optimal));
    for (const Design& found : {looks, optimal}) {
      check_targets(found);
      const Estimate drawn = error_when_ignored(found);
      CHECK(found.error_ignoring_futility->value <= target);
      CHECK(std::abs(drawn.value - found.error_ignoring_futility->value) < 4.5 * drawn.error);
    }
  }
}

TEST_CASE("a two-sided test has its power on each side") {
  Problem problem = with_targets("bernoulli", {{0.3}, {0.45}}, {0.05, 0.2});
  problem.sides = 2;
  const Design optimal = design(problem, OptimalOptions{{.max_stages = 2}});
  for (const Design& found :
       {optimal, design(problem, FixedOptions{}), design_group_sequential(problem, {.looks = 2}),
        design_group_sequential(problem, {.looks = 2, .efficacy = {Rule::pocock}})}) {
    check_targets(found);
    CHECK(found.performance.mirrored->parameters == Parameters{0.15});
    CHECK(found.performance.mirrored->error.value <= 0.2);
    CHECK(risk_of(optimal) <= risk_of(found));
    check_by_simulation(found);
  }
}

TEST_CASE("with a matrix of losses the optimum is that of plain backward induction") {
  const std::vector<double> chances{0.2, 0.45, 0.7};
  const std::vector<std::vector<double>> losses{{0, 40, 900}, {120, 0, 60}, {700, 0, 0}};
  Problem problem = with_penalties("bernoulli", {{0.2}, {0.45}, {0.7}}, {1, 2}, {900, 120, 700});
  for (std::size_t i = 0; i < 3; ++i) problem.hypotheses[i].losses = losses[i];
  constexpr int most = 24;
  // The risk to come from each size and sum, weighted by the chance of one sequence that leads
  // there.
  std::vector<std::vector<double>> risks(most + 1);
  for (int n = most; n >= 0; --n) {
    for (int sum = 0; sum <= n; ++sum) {
      std::array<double, 3> stopping{};
      double weight = 0;
      for (std::size_t i = 0; i < 3; ++i) {
        const double chance = std::pow(chances[i], sum) * std::pow(1 - chances[i], n - sum) / 3;
        weight += chance;
        for (std::size_t j = 0; j < 3; ++j) stopping[j] += chance * losses[i][j];
      }
      double least = n > 0 ? std::ranges::min(stopping) : infinity;
      for (int size = 1; n + size <= most; ++size) {
        const std::vector<double> halves = binomial_law(size, 0.5);
        double risk = weight * problem.costs.of(size);
        for (int k = 0; k <= size; ++k)
          risk += std::ldexp(halves[k], size) * risks[n + size][sum + k];
        least = std::min(least, risk);
      }
      risks[n].push_back(least);
    }
  }
  const Design found = design(problem, OptimalOptions{{.max_total = most}});
  CHECK(risk_of(found) == near(risks[0][0], 1e-5));
  CHECK(bound_of(found) <= risks[0][0]);
  CHECK(bound_of(found) == near(risks[0][0], 1e-4));
  check_by_simulation(found);
  check_by_simulation(design(problem, FixedOptions{}));
}

TEST_CASE("on random studies each design lies between the optimum and a simpler design") {
  std::mt19937 random(14);
  const auto between = [&](double low, double high) {
    return low + (high - low) * (random() % 1000) / 1000;
  };
  for (int round = 0; round < 15; ++round) {
    CAPTURE(round);
    const double at = between(0.1, 0.5);
    const double step = between(0.15, 0.25);
    const std::vector<std::pair<const char*, std::vector<Parameters>>> families{
        {"bernoulli", {{at}, {at + step}}},
        {"normal", {{at, 1}, {at - 2 * step, 1}}},
        {"poisson", {{at + step}, {at}}},
        {"exponential", {{1}, {1 + 3 * step}}},
        {"laplace", {{0, 1}, {2 * step, 1}}}};
    const auto& [name, hypotheses] = families[round % families.size()];
    const Costs costs{1, between(0, 3)};
    const bool has_targets = round % 3 > 0;
    const Problem problem =
        has_targets
            ? with_targets(name, hypotheses, {between(0.02, 0.1), between(0.05, 0.2)}, costs)
            : with_penalties(name, hypotheses, costs, {between(300, 3000), between(300, 3000)});
    const Count looks = 2 + round % 2;
    const Design best = design_group_sequential(problem, {.looks = looks});
    const Design optimal = design(problem, OptimalOptions{{.max_stages = looks}});
    CHECK(risk_of(best) >= *optimal.proven_lower_bound);
    CHECK(risk_of(optimal) <= 1.001 * risk_of(best));
    CHECK(risk_of(best) <= risk_of(design(problem, FixedOptions{})));
    check_by_simulation(best);
    if (!has_targets) continue;
    const Design classical = design_group_sequential(
        problem,
        {.looks = looks, .efficacy = {Rule::pocock}, .futility = {{Rule::pocock_spending}}});
    check_targets(best);
    check_targets(classical);
    CHECK(risk_of(best) <= risk_of(classical));
    check_by_simulation(classical);
  }
}

}  // namespace
}  // namespace multistage::testing
