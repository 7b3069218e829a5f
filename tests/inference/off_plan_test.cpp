#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

const workflow::DataOptions decision_only{.inference = false};

double rejection_rate(const Plan& plan, const std::vector<Path>& paths, std::size_t hypothesis) {
  return chance_that(paths, plan, plan.problem.hypotheses[hypothesis].parameters[0],
                     &Path::rejects);
}

Plan phase_two() {
  return stored_plan(read_file(source_folder() / "configs/phase-two-trial.yaml"));
}

TEST_CASE(
    "the phase II trial keeps its error and nearly its power with a first stage of 12 to 16") {
  const Plan plan = phase_two();
  for (int first = 12; first <= 16; ++first) {
    const auto paths = all_paths(
        plan,
        [&](Count planned, const Results& before) { return before.empty() ? first : planned; },
        decision_only);
    INFO(first);

    CHECK(rejection_rate(plan, paths, 0) <= 0.05);
    CHECK(rejection_rate(plan, paths, 1) >= 0.78);
    for (const Path& path : paths) CHECK(path.end.observations <= 43);
  }
}

TEST_CASE("a last stage that is off plan rejects just where the rule of Koyama and Chen does") {
  const Plan plan = phase_two();
  const auto planned = all_paths(plan, as_planned, decision_only);
  for (const int change : {-9, -3, -1, 1, 2, 6, 30}) {
    for (const Path& path : all_paths(plan, changed_by({0, change}), decision_only)) {
      if (path.results.size() == 1) continue;
      const double allowed =
          chance_that(planned, plan, 0.2,
                      [&](const Path& other) {
                        return other.rejects() && other.results[0].sum == path.results[0].sum;
                      }) /
          chance_of({path.results[0]}, plan, 0.2);
      double tail = 0;
      for (auto last = path.results[1]; last.sum <= last.size; ++last.sum)
        tail += chance_of({last}, plan, 0.2);
      CHECK(path.rejects() == (tail <= allowed));
    }
  }
}

// The problem of Koyama and Chen (2008), with figures from the binomial law.
TEST_CASE("after 7 of 19 under Simon's 6/19 and 16/39, a stage of 23 needs 12") {
  const Plan plan =
      stored_plan(targets_study("bernoulli", "p: 0.3, error: 0.05", "p: 0.5, error: 0.2",
                                "{name: simon, criterion: minimax}"));
  CHECK(std::abs(next_step(plan, {{19, 7}}).chances->error.value - 0.0479619) < 1e-7);
  CHECK(next_step(plan, {{19, 7}, {23, 11}}).action == Action::accept(0));
  const History history = next_step(plan, {{19, 7}, {23, 12}});
  CHECK(history.action == Action::accept(1));
  check_says(history.off_plan, "stage 2 had 23 observations where the plan asked for 20");
  check_says(history.off_plan, "the type I error stays at or under 0.05");
}

TEST_CASE("every policy holds the error on counts, whatever the sizes") {
  const std::string null = "p: 0.2, error: 0.1";
  const std::string other = "p: 0.55, error: 0.2";
  const std::string costs = "costs: {observation: 1, stage: 6}";
  const auto coins = [&](const std::string& policy, const std::string& more = "") {
    return targets_study("bernoulli", null, other, policy, more);
  };
  for (const std::string& study :
       {coins("{name: optimal, max_stages: 3}"), coins("{name: optimal, max_total: 16}", costs),
        coins("optimal", costs), coins("fixed"), coins("simon"), coins("constant", costs),
        coins("bartroff", costs), coins("closed-form", costs), coins("group-sequential"),
        coins("{name: group-sequential, efficacy: pocock}"),
        coins("{name: group-sequential, looks: 2, binding: false}"),
        coins("{name: given, stages: [{size: 6, lower: 0, upper: 4}, {size: 7, lower: 4, upper: "
              "5}]}"),
        targets_study("bernoulli", "p: 0.8, error: 0.05", "p: 0.4, error: 0.2",
                      "{name: optimal, max_stages: 2}"),
        targets_study("bernoulli", "p: 0.45, error: 0.1", "p: 0.8, error: 0.2",
                      "{name: optimal, max_stages: 2}", "sides: 2"),
        targets_study("poisson", "rate: 0.3, error: 0.05", "rate: 0.9, error: 0.2",
                      "{name: optimal, max_stages: 2}"),
        std::string("{model: bernoulli, hypotheses: [{p: 0.5, error: 0.1}, {p: 0.1, error: 0.2}, "
                    "{p: 0.9, error: 0.2}], policies: [{name: optimal, max_stages: 2}]}")}) {
    INFO(study);
    const Plan plan = stored_plan(study);
    const double target = *plan.problem.hypotheses[0].error_target;
    for (const Sizes& sizes : {changed_by({1}), changed_by({-2, 3}), changed_by({0, -2, 1}),
                               changed_by({15}), Sizes(by_earlier_data)}) {
      const double least = plan.policy->traits().bounded ? 1e-9 : 2e-4;
      const auto paths = all_paths(plan, sizes, decision_only, least, true);
      const double seen = chance_that(paths, plan, plan.problem.hypotheses[0].parameters[0],
                                      [](const Path&) { return true; });
      CHECK(seen > (plan.policy->traits().bounded ? 1 - 1e-6 : 0.98));
      CHECK(rejection_rate(plan, paths, 0) <= target);
      CHECK(rejection_rate(plan, paths, 0) > target / 8);
      CHECK(std::ranges::all_of(paths, [](const Path& path) { return path.end.holds_error; }));
    }
  }
}

TEST_CASE("exposures that are not whole keep the error") {
  for (const char* policy : {"{name: optimal, max_stages: 2}",
                             "{name: group-sequential, looks: 2, efficacy: pocock-spending}"}) {
    const Plan plan = stored_plan(
        targets_study("poisson", "rate: 1, error: 0.05", "rate: 0.6, error: 0.2", policy));
    const auto paths = all_paths(
        plan,
        [](Count planned, const Results& before) {
          return planned + (before.empty() ? 0.4 : -0.7);
        },
        decision_only, 1e-12);
    CHECK(rejection_rate(plan, paths, 0) <= 0.05);
    CHECK(rejection_rate(plan, paths, 0) > 0.02);
  }
}

// From rpact 3.3.4, for looks at 20, 61 and 97 of a planned 90.
TEST_CASE("a spending design finds its bounds again at the sizes observed") {
  const Plan plan = stored_plan(
      targets_study("{family: normal, sd: 1}", "mean: 0, error: 0.025", "mean: 0.345, error: 0.1",
                    "{name: group-sequential, efficacy: obrien-fleming-spending}"));
  const Results results{{20, 6}, {41, 10}, {36, 7}};
  const auto answer = nlohmann::json::parse(to_json(plan, next_step(plan, results)));
  const std::array bounds{4.612728, 2.485018, 2.002566};
  for (std::size_t look = 0; look < bounds.size(); ++look) {
    CHECK(answer["history"][look]["remedy"] == "spending");
    CHECK(std::abs(answer["history"][look]["bounds"]["efficacy_z"].get<double>() - bounds[look]) <
          1e-4);
  }
}

TEST_CASE("a spending design on counts keeps its error at any sizes that are set in advance") {
  const Plan plan = stored_plan(targets_study(
      "bernoulli", "p: 0.2, error: 0.05", "p: 0.55, error: 0.2",
      "{name: group-sequential, efficacy: pocock-spending, futility: pocock-spending}"));
  for (const auto& changes : {std::vector{2}, {-2, 1, 3}, {0, 0, -2}, {9}, {40}}) {
    const auto paths = all_paths(plan, changed_by(changes), decision_only);
    CHECK(rejection_rate(plan, paths, 0) <= 0.05);
    CHECK(rejection_rate(plan, paths, 1) > 0.7);
  }
}

TEST_CASE("a plan that prices its errors, or has no one number, says that nothing is held") {
  const Plan priced =
      stored_plan(targets_study("bernoulli", "p: 0.2, penalty: 300", "p: 0.5, penalty: 300",
                                "fixed", "costs: {observation: 1, stage: 5}"));
  const History history = next_step(priced, {{9, 2}});
  CHECK_FALSE(history.holds_error);
  check_says(history.off_plan, "no longer exact");

  const Plan three = stored_plan(
      "{model: normal, hypotheses: [{mean: 0, sd: 1, error: 0.1}, {mean: 2, sd: 1, error: 0.1}, "
      "{mean: 0, sd: 4, error: 0.1}], policies: [fixed]}");
  const History off = next_step(three, workflow::Source("value\n0.3\n", "d.csv"),
                                {.last_stage = workflow::LastStage::finished});
  CHECK_FALSE(off.holds_error);
  check_says(off.off_plan, "could not be held, since no one number sums up the data");
}

}  // namespace
}  // namespace multistage::testing
