#include <doctest/doctest.h>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

Results parsed(const std::vector<std::string>& texts) {
  Results results;
  results.reserve(texts.size());
  for (const std::string& text : texts) results.push_back(workflow::parse_stage_result(text));
  return results;
}

History on_file(const Plan& plan, const std::string& text,
                const workflow::DataOptions& options = {}) {
  return next_step(plan, workflow::Source(text, "d.csv"), options);
}

Plan small_trial() {
  return stored_plan(targets_study("bernoulli", "p: 0.2, error: 0.1", "p: 0.75, error: 0.2",
                                   "{name: optimal, max_stages: 2}", "control: {p: 0.2}"));
}

Plan t_tests(const std::string& policy) {
  return stored_plan(targets_study("{family: normal, sd: 1}", "mean: 0, error: 0.025",
                                   "mean: 2, error: 0.2", policy,
                                   "control: {mean: 0}, unknown: [sd]"));
}

TEST_CASE("every path through next gives the worst error and the power that the plan states") {
  const Plan plan = small_trial();
  std::vector<std::pair<Results, bool>> paths;
  Results results;
  const std::function<void()> walk = [&] {
    const Action action =
        next_step(plan, results, {.cumulative = false, .inference = false}).action;
    if (action.stops()) return static_cast<void>(paths.emplace_back(results, action.decision == 1));
    const double each = action.size / 2.0;
    for (int outcome = 0; outcome < (each + 1) * (each + 1); ++outcome) {
      results.push_back({.size = each,
                         .sum = std::floor(outcome / (each + 1)),
                         .control = std::make_shared<workflow::StageResult>(
                             workflow::StageResult{each, std::fmod(outcome, each + 1)})});
      walk();
      results.pop_back();
    }
  };
  walk();
  const auto rejection = [&](double treated, double control) {
    double total = 0;
    for (const auto& [path, rejects] : paths) {
      double chance = rejects ? chance_of(path, plan, treated) : 0;
      for (const auto& stage : path) chance *= chance_of({*stage.control}, plan, control);
      total += chance;
    }
    return total;
  };
  double worst = 0;
  for (int i = 1; i < 400; ++i) worst = std::max(worst, rejection(i / 400.0, i / 400.0));
  CHECK(worst <= 0.1);
  CHECK(std::abs(worst - *plan.worst_error) < 1e-5);
  CHECK(std::abs(rejection(0.2, 0.2) - plan.errors[0]) < 1e-10);
  CHECK(std::abs(1 - rejection(0.75, 0.2) - plan.errors[1]) < 1e-10);
  for (std::size_t i = 0; i < paths.size(); i += 7) {
    const Inference found = *next_step(plan, paths[i].first, {.cumulative = false}).inference;
    CHECK(paths[i].second == (found.p_value.value <= *plan.worst_error));
    CHECK((found.interval->from <= *found.estimate && *found.estimate <= found.interval->to));
  }
}

// From R's t.test, with var.equal.
TEST_CASE("one stage gives Student's test and interval, from rows or from summaries") {
  const Plan plan = t_tests("fixed");
  const std::string rows =
      "arm,value\nnew,3.1\ncontrol,0.2\nnew,1.4\nControl,1.9\nnew,2.2\ncontrol,-0.7\nnew,4\n";
  for (const History& history :
       {on_file(plan, rows, {.last_stage = workflow::LastStage::finished}),
        next_step(plan, parsed({"n=4,sum=10.7,sd=1.1236102528/n=3,sum=1.4,sd=1.3203534881"}))}) {
    CHECK(*history.z == doctest::Approx(2.3971743));
    CHECK(history.inference->parameter == "difference");
    CHECK(history.inference->p_value.value == doctest::Approx(0.03091823).scale(0));
    CHECK(history.inference->interval->from == doctest::Approx(-0.15974712));
    CHECK(history.inference->interval->to == doctest::Approx(4.5764138));
  }
}

TEST_CASE("totals so far, rows and results agree, and a stage off plan keeps the allocation") {
  const Plan plan = t_tests(
      "{name: given, scale: z, stages: [{size: 6, upper: 4}, {size: 6, upper: 4}, {size: 6, lower: "
      "2, upper: 2}]}");
  const History rows = on_file(plan,
                               "stage,arm,value\n1,T,1\n1,T,3\n1,T,5\n1,T,3\n1,C,0\n1,C,1\n1,C,"
                               "2\n2,T,2\n2,T,4\n2,C,4\n2,C,0\n",
                               {.control = "C"});
  const History totals = on_file(
      plan, "arm,n,mean,sd\nT,4,3,1.632993162\nC,3,1,1\nT,6,3,1.414213562\nC,5,1.4,1.673320053\n",
      {.cumulative = true, .control = "C"});
  CHECK(rows.stages.at(0).action.size == 6);
  CHECK(rows.stages.at(0).remedy == Remedy::conditional_error);
  CHECK(totals.stages.at(1).size == 4);
  CHECK(*rows.z == doctest::Approx(*totals.z));
  CHECK(on_file(plan,
                "stage,arm,value\n1,T,1\n1,T,3\n1,T,5\n1,T,3\n1,C,0\n1,C,1\n1,C,2\n2,T,2\n2,T,4\n2,"
                "C,4\n2,C,0\n",
                {.last_stage = workflow::LastStage::finished, .control = "C"})
            .stages.at(1)
            .total_sum == doctest::Approx(totals.stages[1].total_sum));
}

Plan survival() {
  return stored_plan(
      "{model: time-to-event, hypotheses: [{hazard_ratio: 1}, {hazard_ratio: 1.4}], policies: "
      "[{name: given, scale: z, stages: "
      "[{size: 100, upper: 3.471091}, {size: 100, upper: 2.454432}, {size: 100, lower: 2.004036, "
      "upper: 2.004036}]}]}");
}

// From rpact 3.3.4.
TEST_CASE("log-rank z of 1.5, 2 and 2.2 under O'Brien and Fleming's bounds") {
  const std::string last = fmt::format("events=300,hazard_ratio={},se={}",
                                       std::exp(2.2 / std::sqrt(75)), 1 / std::sqrt(75));
  for (const std::string& third : {std::string("n=300,z=2.2"), last}) {
    const History history = next_step(survival(), parsed({"n=100,z=1.5", "n=200,z=2", third}));
    CHECK(history.action == Action::accept(1));
    CHECK(history.inference->parameter == "hazard_ratio");
    CHECK(std::abs(history.inference->p_value.value - 0.01723916) < 1e-7);
    CHECK(std::abs(*history.inference->estimate - 1.28287) < 1e-5);
    CHECK(std::abs(history.inference->interval->from - 1.018603) < 1e-5);
    CHECK(std::abs(history.inference->interval->to - 1.611463) < 1e-5);
  }
}

// From survdiff, of R's package survival.
TEST_CASE("subjects' rows give the log-rank z, with ties, at each look") {
  const std::string first =
      "1,3,1,new\n1,3,1,control\n1,5,0,new\n1,5,1,control\n1,2,1,new\n1,6,0,control\n1,6,0,"
      "control\n";
  const std::string second =
      "2,3,1,new\n2,3,1,control\n2,5,1,new\n2,5,1,control\n2,2,1,new\n2,9,1,control\n2,11,0,"
      "control\n2,3,1,new\n2,3,0,control\n";
  const workflow::DataOptions finished{.last_stage = workflow::LastStage::finished};
  const History history = on_file(survival(), "look,time,event,arm\n" + first + second, finished);
  CHECK(history.stages.at(0).size == 4);
  CHECK(history.stages.at(1).size == 3);
  CHECK(*history.z * *history.z == doctest::Approx(3.7302314));
  CHECK(*history.z > 0);
  // From coxph, with Breslow's rule for ties.
  const Plan single = stored_plan(targets_study("time-to-event", "hazard_ratio: 1, error: 0.05",
                                                "hazard_ratio: 2, error: 0.2", "fixed"));
  CHECK(*on_file(single, "look,time,event,arm\n" + second, finished).inference->naive_estimate ==
        doctest::Approx(3.9315179));
  check_says(refusal_of([&] {
               on_file(survival(), "look,time,event,arm\n" + first + "2,7,1,new\n2,8,0,control\n",
                       finished);
             }),
             "give every subject at each look");
}

TEST_CASE(
    "an estimate and its standard error are Student's t where the standard deviation is unknown") {
  const Plan plan = t_tests("fixed");
  const double whole =
      next_step(plan, parsed({"n=6,mean=2.1,sd=1.7320508/n=6,mean=0,sd=1.7320508"}))
          .inference->p_value.value;
  CHECK(next_step(plan, parsed({"n=12,estimate=2.1,se=1"})).inference->p_value.value ==
        doctest::Approx(whole).scale(0));
}

TEST_CASE("degenerate data get an answer or a refusal") {
  const Plan trial = small_trial();
  for (const char* alike : {"6:0/6:0", "6:6/6:6"}) {
    const History history = next_step(trial, parsed({alike}));
    CHECK(*history.z == 0);
    CHECK(to_json(trial, history).find("nan") == std::string::npos);
  }
  const workflow::DataOptions finished{.last_stage = workflow::LastStage::finished};
  check_says(refusal_of([&] { on_file(trial, "arm,value\nnew,1\nnew,0\n", finished); }),
             "has no data in the control arm");
  CHECK(on_file(trial, "arm,value\nnew,1\nnew,0\n").unfinished->taken == 2);
  check_says(refusal_of([&] { on_file(trial, "arm,value\nnew,1\ncontrol,0\nold,1\n"); }),
             "row 4, column 'arm': 'old' is a third arm");
  check_says(refusal_of([&] { on_file(trial, "arm,value\nA,1\nB,0\n"); }),
             "neither is the control");
  check_says(refusal_of([&] { on_file(trial, "value\n1\n0\n"); }), "which arm a row is of");
  check_says(refusal_of([&] { next_step(trial, parsed({"6:3"})); }), "TREATED/CONTROL");
  check_says(refusal_of([&] {
               next_step(trial, parsed({"n=12,z=0.9", "n=10,z=1"}));
             }),
             "of all the data so far");
  check_says(refusal_of([&] { next_step(trial, parsed({"n=12,estimate=0.2,se=0"})); }), "se = 0");

  const Plan t = t_tests("fixed");
  check_says(refusal_of([&] {
               on_file(t, "arm,value\nnew,0.1\nnew,0.1\nnew,0.1\ncontrol,0.7\ncontrol,0.7\n",
                       finished);
             }),
             "has no variance");
  check_says(refusal_of([&] { next_step(t, parsed({"n=6,mean=1/n=6,mean=0,sd=1"})); }),
             "lacks the standard deviation");
  check_says(next_step(t, parsed({"n=6,mean=1,sd=40/n=6,mean=0,sd=1"})).misfits.at(0),
             "where the plan has 1");
}

}  // namespace
}  // namespace multistage::testing
