#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using nlohmann::json;

TEST_CASE("a wide gap is a warning in every command, and in the plan") {
  // One observation nearly settles the matter, so only a coin could spend the targets.
  const Scratch scratch;
  scratch.write("s.yaml", R"(
model: categorical
hypotheses: [{probabilities: [0.7, 0.2, 0.1], error: 0.1}, {probabilities: [0.1, 0.3, 0.6], error: 0.2}]
policies: [{name: optimal, max_stages: 2}])");
  const std::string words = "this test is only proven to be within";
  for (const std::string command :
       {"study s.yaml", "simulate s.yaml --replications 1000", "design s.yaml -o plan.json",
        "next plan.json", "next s.yaml"}) {
    CAPTURE(command);
    check_says(scratch.run(command + " 2>&1 | tr '\\n' ' '").out, words);
    check_says(scratch.run(command + " --json").out, words);
  }
  for (const std::string command : {"study s.yaml", "design s.yaml", "next plan.json"})
    check_says(scratch.run(command + " --html -").out, words);
}

TEST_CASE("every report tells a proof from an estimate") {
  const Scratch scratch;
  scratch.write("proven.yaml",
                "{model: bernoulli, hypotheses: [{p: 0.4}, {p: 0.6}], costs: {stage: 1e-3, ratio: "
                "5}, policies: optimal}");
  scratch.write("estimated.yaml",
                "{model: exponential, hypotheses: {rate: 1}, goal: {name: cross, boundary: 30}, "
                "costs: {observation: 1, stage: 3}, policies: optimal}");
  for (const bool proven : {true, false}) {
    const std::string file = proven ? "proven.yaml" : "estimated.yaml";
    CHECK(
        json::parse(scratch.run("study --json " + file).out)["results"][0]["lower_bound_proven"] ==
        proven);
    CHECK(json::parse(scratch.run("design --json " + file)
                          .out)["operating_characteristics"]["lower_bound_proven"] == proven);
    CHECK(scratch.run("study --csv - " + file).out.ends_with(proven ? ",true\n" : ",false\n"));
    for (const std::string command : {"study ", "design ", "study --html - ", "design --html - "}) {
      CAPTURE(command);
      const std::string report =
          scratch.shell("multistage " + (command + file) + " | tr '\\n' ' '").out;
      check_says(report, " is proven that no test");
      CHECK((report.find("An estimate, which is not a proof") == std::string::npos) == proven);
    }
  }
}

TEST_CASE("other policies are compared where the worst-case test costs most") {
  const Outcome outcome = Scratch().run("study - --json", R"(
model: bernoulli
hypotheses: [{p: 0.3, penalty: 900}, {p: 0.5, penalty: 900}]
costs: {observation: 1, stage: 4}
policies: [{name: optimal, minimize_at: worst}, constant, fixed])");
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  const json worst = json::parse(outcome.out)["results"][0];
  CHECK(worst["worst_at"]["p"].get<double>() == doctest::Approx(0.4).epsilon(0.01));
  REQUIRE(worst["savings"].size() == 2);
  for (const json& saving : worst["savings"]) CHECK(saving["risk"] > 0);
}

TEST_CASE("short stages do not take a test past max_stages") {
  const Scratch scratch;
  scratch.write("s.yaml", R"(
model: bernoulli
hypotheses: [{p: 0.4, penalty: 5000}, {p: 0.6, penalty: 5000}]
costs: {observation: 1, stage: 1}
policies: [{name: optimal, max_stages: 5, min_stage_size: 10, max_total: 40}])");
  REQUIRE(scratch.run("design s.yaml -o plan.json").status == 0);
  std::string command = "next plan.json --json";
  for (int stage = 1; stage <= 5; ++stage) {
    command += " --result 4:2";
    CHECK(json::parse(scratch.run(command).out)["action"] == (stage < 5 ? "continue" : "stop"));
  }
}

TEST_CASE("a rate of 0 is refused with a value that serves") {
  const Outcome outcome = Scratch().run(
      "study -", "{model: bernoulli, hypotheses: [{p: 0, error: 0.05}, {p: 0.01, error: 0.05}]}");
  CHECK(outcome.status == 2);
  check_says(outcome.err,
             "hypotheses[0].p is 0, but must be in (0, 1); for the limiting case, use a value just "
             "inside, such as 1e-09");
}

}  // namespace
}  // namespace multistage::testing
