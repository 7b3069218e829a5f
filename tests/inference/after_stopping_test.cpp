#include <doctest/doctest.h>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

void check_near(double value, double expected, double tolerance) {
  CHECK_MESSAGE(std::abs(value - expected) <= tolerance, fmt::format("{} for {}", value, expected));
}

// From R's clinfun and an independent enumeration.
TEST_CASE("Simon's 1/10 and 5/29 with 6 responses") {
  const Plan plan =
      stored_plan(targets_study("bernoulli", "p: 0.1, error: 0.05", "p: 0.3, error: 0.2", "simon"));
  for (const double first : {2, 4, 6}) {
    const Inference found =
        *next_step(plan, {{10, first}, {19, 6 - first}}, {.confidence = 0.9}).inference;
    CHECK(found.parameter == "p");
    check_near(found.p_value.value, 0.0470863, 1e-7);
    check_near(*found.unbiased_estimate, 0.2613085, 1e-7);
    check_near(*found.naive_estimate, 6.0 / 29, 1e-12);
    check_near(found.interval->from, 0.101505, 1e-6);
    check_near(found.interval->to, 0.412679, 1e-6);
  }
}

// From rpact 3.3.4.
TEST_CASE("O'Brien and Fleming's bounds at 25, 50 and 75, with two means of 0.4") {
  const Plan plan = stored_plan(
      "{model: {family: normal, sd: 1}, hypotheses: [{mean: 0}, {mean: 0.4}], policies: [{name: "
      "given, scale: z, stages: [{size: 25, upper: 3.471091}, {size: 25, upper: 2.454432}, {size: "
      "25, lower: 2.004036, upper: 2.004036}]}]}");
  check_near(next_step(plan, {{25, 10}}).chances->error.value, 0.173317, 1e-6);
  const Inference found = *next_step(plan, {{25, 10}, {25, 10}}).inference;
  check_near(found.p_value.value, 0.00249622, 2e-8);
  check_near(*found.estimate, 0.3991141, 1e-6);
  check_near(found.interval->from, 0.1209745, 1e-6);
  check_near(found.interval->to, 0.6766233, 1e-6);
}

TEST_CASE("a single stage gives the classical answers, however far out the data are") {
  const Plan normal = stored_plan(targets_study("{family: normal, sd: 2}", "mean: 10, error: 0.05",
                                                "mean: 9, error: 0.2", "fixed"));
  for (const double mean : {9.3, 10.4, 6.0, 250.0}) {
    const Inference found = *next_step(normal, {{25, 25 * mean}}).inference;
    check_near(found.p_value.value, std::erfc((10 - mean) / 0.4 / std::sqrt(2)) / 2,
               found.p_value.error);
    CHECK(found.p_value.error < found.p_value.value / 20);
    check_near(*found.estimate, mean, 1e-6);
    check_near(*found.unbiased_estimate, mean, 1e-9);
    check_near(found.interval->from, mean - 0.4 * 1.959964, 1e-6);
    check_near(found.interval->to, mean + 0.4 * 1.959964, 1e-6);
  }
  // Clopper and Pearson's limits at the ends have a closed form.
  const Plan coins =
      stored_plan(targets_study("bernoulli", "p: 0.2, error: 0.05", "p: 0.4, error: 0.2", "fixed"));
  const Inference none = *next_step(coins, {{35, 0}}).inference;
  check_near(none.p_value.value, 1, 1e-12);
  CHECK(none.interval->from == 0);
  check_near(none.interval->to, 1 - std::pow(0.025, 1.0 / 35), 1e-7);
  const Inference all = *next_step(coins, {{35, 35}}).inference;
  CHECK(all.p_value.value == doctest::Approx(std::pow(0.2, 35)).scale(0));
  check_near(all.interval->from, std::pow(0.025, 1.0 / 35), 1e-7);
  CHECK(all.interval->to == 1);
}

void check_valid(const Plan& plan, const std::vector<Path>& paths) {
  const double null = plan.problem.hypotheses[0].parameters[0];
  for (const Path& path : paths) {
    REQUIRE_MESSAGE(path.end.inference, path.end.why_no_inference);
    const Inference& found = *path.end.inference;
    REQUIRE(found.interval);
    CHECK(path.rejects() == (found.p_value.value <= found.type_one_error));
    CHECK(found.type_one_error <= *plan.problem.hypotheses[0].error_target);
    CHECK((found.interval->from <= *found.estimate && *found.estimate <= found.interval->to));
    CHECK(chance_that(paths, plan, null, [&](const Path& other) {
            return other.end.inference->p_value.value <= found.p_value.value;
          }) <= found.p_value.value + 1e-10);
  }
  // Coverage is least just outside the ends of the intervals.
  for (std::size_t i = 0; i < paths.size(); i += 1 + paths.size() / 60) {
    const auto [from, to] = *paths[i].end.inference->interval;
    for (const double truth : {from - 1e-5, to + 1e-5}) {
      if (truth <= 0 || truth >= 1) continue;
      INFO(truth);
      CHECK(chance_that(paths, plan, truth, [&](const Path& path) {
              return path.end.inference->interval->from > truth;
            }) <= 0.05);
      CHECK(chance_that(paths, plan, truth, [&](const Path& path) {
              return path.end.inference->interval->to < truth;
            }) <= 0.05);
    }
  }
}

TEST_CASE("on every path, on and off plan, p-values are valid and intervals cover") {
  const auto coins = [](const std::string& policy) {
    return targets_study("bernoulli", "p: 0.2, error: 0.1", "p: 0.55, error: 0.2", policy);
  };
  for (const std::string& study :
       {coins("{name: optimal, max_stages: 2}"), coins("{name: optimal, max_stages: 3}"),
        coins("simon"), coins("{name: group-sequential, looks: 2, binding: false}"),
        targets_study("bernoulli", "p: 0.7, error: 0.05", "p: 0.3, error: 0.2", "group-sequential"),
        targets_study("bernoulli", "p: 0.45, error: 0.1", "p: 0.8, error: 0.2",
                      "{name: optimal, max_stages: 2}", "sides: 2")}) {
    INFO(study);
    const Plan plan = stored_plan(study);
    int scheme = 0;
    for (const Sizes& sizes :
         {Sizes(as_planned), changed_by({2}), changed_by({0, -2}), Sizes(by_earlier_data)}) {
      ++scheme;
      INFO("sizes ", scheme);
      check_valid(plan, all_paths(plan, sizes, {.confidence = 0.9}));
      if (!plan.binding) check_valid(plan, all_paths(plan, sizes, {.confidence = 0.9}, 0, true));
    }
  }
}

TEST_CASE("the unbiased estimate is unbiased, and the conditional chances are those of the paths") {
  const Plan plan = stored_plan(targets_study(
      "bernoulli", "p: 0.2, error: 0.1", "p: 0.55, error: 0.2", "{name: optimal, max_stages: 3}"));
  for (const Sizes& sizes : {Sizes(as_planned), changed_by({2}), changed_by({-1})}) {
    const auto paths = all_paths(plan, sizes, {});
    for (const double truth : {0.05, 0.3, 0.8}) {
      double mean = 0;
      for (const Path& path : paths)
        mean += chance_of(path.results, plan, truth) * *path.end.inference->unbiased_estimate;
      check_near(mean, truth, 1e-9);
    }
    for (const Path& path : paths) {
      if (path.results.size() == 1) continue;
      const Results first{path.results[0]};
      const auto rejects_from_here = [&](const Path& other) {
        return other.rejects() && other.results[0].sum == first[0].sum;
      };
      const ConditionalChances chances = *next_step(plan, first).chances;
      check_near(chances.error.value,
                 chance_that(paths, plan, 0.2, rejects_from_here) / chance_of(first, plan, 0.2),
                 1e-10);
      check_near(chances.power.value,
                 chance_that(paths, plan, 0.55, rejects_from_here) / chance_of(first, plan, 0.55),
                 1e-10);
    }
  }
}

}  // namespace
}  // namespace multistage::testing
