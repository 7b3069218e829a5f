#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/design/assess.hpp>
#include <multistage/workflow/detail/plan/format.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/run/running_test.hpp>

#include "input/studies.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

std::string study_with(const std::string& problem, const std::string& policy) {
  return fmt::format("{}\ncosts: {{observation: 1, stage: 3}}\npolicies: [{}]\n", problem, policy);
}

constexpr auto with_penalties =
    "model: bernoulli\nhypotheses: [{p: 0.2, penalty: 400}, {p: 0.45, penalty: 900}]";
constexpr auto means =
    "model: {family: normal, sd: 2}\nhypotheses: [{mean: 0, penalty: 500}, {mean: 1, penalty: "
    "500}]";
constexpr auto with_targets =
    "model: bernoulli\nhypotheses: [{p: 0.2, error: 0.05}, {p: 0.5, error: 0.2}]";
constexpr auto grades =
    "model: poisson\nhypotheses: [{rate: 1, penalty: 300}, {rate: 2, penalty: 300}, {rate: 4, "
    "penalty: 300}]";
constexpr auto tails =
    "model: {family: laplace, scale: 1}\nhypotheses: [{location: 0, penalty: 200}, {location: 1, "
    "penalty: 200}]";
constexpr auto power_one =
    "model: poisson\ngoal: power-one\nhypotheses: [{rate: 1}, {rate: 2, penalty: 500}]";
constexpr auto crossing =
    "model: exponential\ngoal: {name: cross, boundary: 30}\nhypotheses: [{rate: 1}]";

/// Every policy on every goal and kind of problem, and the optimal test with each kind of limit.
std::vector<std::string> studies() {
  std::vector<std::string> all;
  for (const char* problem :
       {with_penalties, means, with_targets, grades, tails, power_one, crossing}) {
    for (const char* policy : {"optimal", "bartroff", "closed-form", "constant", "sprt", "fixed"}) {
      const bool must_go_on = problem == power_one || problem == crossing;
      if (!must_go_on || policy != std::string("fixed")) all.push_back(study_with(problem, policy));
    }
  }
  for (const char* options :
       {"max_stages: 2", "max_total: 40", "multiple_of: 5, max_stage_size: 15",
        "max_stages: 3, minimize_at: {p: 0.3}"}) {
    all.push_back(study_with(with_penalties, fmt::format("{{name: optimal, {}}}", options)));
  }
  all.push_back(
      study_with(with_penalties, "{name: bartroff, sampler: plus, stages: 3, restart: true}"));
  return all;
}

std::string text_of(const Plan& plan) { return plan_text(plan, Json::object(), std::nullopt); }
Plan parsed(const std::string& text) { return parse_plan(text, "p.json", family); }

/// Does as a user would: asks, takes that many more, adds them to the file, and asks again. With
/// `slip`, every stage is that many over.
History carry_out(const Plan& plan, const Parameters& truth, std::uint64_t run, Count slip = 0) {
  constexpr Count max_stages = 300;
  RandomStream random(2024, run);
  std::string file = "stage,value\n";
  for (Count stage = 1;; ++stage) {
    History history = next_step(plan, Source(file, "d.csv"), {.inference = false});
    if (history.action.stops() || stage > max_stages) return history;
    std::vector<double> values(history.action.size + slip);
    plan.problem.model->sample(truth, random, values);
    for (const double value : values) file += fmt::format("{},{}\n", stage, value);
  }
}

TEST_CASE("a plan read back answers exactly as the policy it came from") {
  for (const std::string& study : studies()) {
    INFO(study);
    const Plan plan = plan_of(study);
    const Plan back = parsed(text_of(plan));
    CHECK(text_of(back) == text_of(plan));
    for (std::uint64_t run = 0; run < 12; ++run) {
      const auto& hypotheses = plan.problem.hypotheses;
      const Parameters& truth =
          hypotheses[plan.problem.goal == Goal::decide ? run % hypotheses.size() : 0].parameters;
      const History history = carry_out(plan, truth, run, run % 3);
      CHECK(history.action.stops());
      CHECK(history_json(back, carry_out(back, truth, run, run % 3)) ==
            history_json(plan, history));
    }
  }
}

TEST_CASE("simulated data fed in stage by stage reproduce the operating characteristics") {
  constexpr int runs = 2000;
  for (const std::string& study :
       {study_with(with_penalties, "optimal"),
        study_with(with_targets, "{name: optimal, max_stages: 3}"), study_with(means, "bartroff"),
        study_with(grades, "optimal"), study_with(tails, "optimal"),
        study_with(power_one, "closed-form"), study_with(crossing, "optimal")}) {
    INFO(study);
    const Plan plan = parsed(text_of(plan_of(study)));
    const OperatingCharacteristics promised = assess(plan.problem, *plan.policy).hypotheses.front();
    std::vector<History> tests;
    tests.reserve(runs);
    for (int run = 0; run < runs; ++run) tests.push_back(carry_out(plan, promised.parameters, run));
    const auto check_mean = [&](const Estimate& expected, auto measure) {
      double sum = 0;
      double squares = 0;
      for (const History& test : tests) {
        sum += measure(test);
        squares += std::pow(measure(test) - expected.value, 2);
      }
      CHECK(std::abs(sum / runs - expected.value) <=
            4 * std::sqrt(squares) / runs + expected.error);
    };
    check_mean(promised.observations, [](const History& test) { return test.observations; });
    check_mean(promised.stages, [](const History& test) { return test.stages_used; });
    if (plan.problem.goal != Goal::decide) continue;
    check_mean(promised.error,
               [](const History& test) { return test.action.decision == 0 ? 0 : 1; });
  }
}

TEST_CASE("a plan may be laid out afresh, but not changed") {
  const std::string text = text_of(plan_of(study_with(with_penalties, "closed-form")));
  const std::string sorted = nlohmann::json::parse(text).dump(1, '\t');
  CHECK(looks_like_plan(sorted));
  CHECK(text_of(parsed(sorted)) == text);

  const auto refusal_with = [&](const char* pointer, const Json& value, bool reseal) {
    Json json = Json::parse(text);
    json[Json::json_pointer(pointer)] = value;
    if (reseal) json["checksum"] = plan_checksum(json);
    return refusal_of([&] { parsed(json.dump()); });
  };
  check_says(refusal_with("/problem/costs/stage", 4, false),
             "p.json: the plan is damaged: its problem or its policy was changed");
  check_says(refusal_with("/version", 3, false), "use a newer multistage");
  check_says(refusal_with("/problem/model", "weibull", true), "unknown family 'weibull'");
  check_says(refusal_with("/problem/hypotheses/0/parameters/p", 2, true), "p is 2");
  check_says(refusal_with("/policy/kind", "oracle", true), "kind");
  check_says(refusal_with("/policy/errors", "none", true), "'policy.errors' is not a list");
  check_says(refusal_of([&] { parsed(text.substr(0, text.size() / 2)); }), "cut short");
  check_says(refusal_of([&] { parsed(std::string(100'000, '[')); }), "nested over 32");
  check_says(refusal_of([&] { parsed(std::string(max_plan_values + 1, ',')); }), "the limits are");
}

}  // namespace
}  // namespace multistage::testing
