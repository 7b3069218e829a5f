#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

struct Protocol : Scratch {
  nlohmann::json json_of(const std::string& arguments, const std::string& input = {}) const {
    const Outcome outcome = run(arguments + " --json", input);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    return nlohmann::json::parse(outcome.out);
  }

  void freeze(const std::string& study) const {
    json_of("design - -o plan.json --html page.html", study);
  }

  void check_refusal(const std::string& study, const std::string& words) const {
    const Outcome outcome = run("study -", study);
    CHECK(outcome.status == 2);
    check_says(outcome.err, words);
  }
};

const std::string unpriced_lots =
    "model: bernoulli\nhypotheses: [{name: good, p: 0.02}, {name: bad, p: 0.07}]\n";
const std::string double_plan =
    "{name: given, stages: [{size: 80, lower: 2, upper: 5}, {size: 80, lower: 6, upper: 7}]}";
const std::string normal_trial =
    "model: {family: normal, sd: 1}\nhypotheses: [{name: none, mean: 0, error: 0.05}, {name: "
    "effect, mean: 0.5, error: 0.1}]\n";

TEST_CASE_FIXTURE(Protocol, "a given plan is frozen, drawn, written out and run as it was typed") {
  freeze(unpriced_lots + "policies: " + double_plan);
  check_says(read("page.html"), "class=\"boundaries\"");
  const auto look =
      nlohmann::json::parse(read("plan.json"))["operating_characteristics"]["looks"][0];
  CHECK(look["futility_sum"] == 2);
  CHECK(look["efficacy_sum"] == 5);
  CHECK(json_of("next plan.json --result 80:2")["decision"] == "good");
  CHECK(json_of("next plan.json --result 80:5")["decision"] == "bad");
  CHECK(json_of("next plan.json --result 78:4")["next_stage"] == 82);
  CHECK(json_of("next plan.json --result 80:4 --result 80:3")["decision"] == "bad");
  check_says(run("design plan.json --csv -").out,
             "1,80,0,count,3,4,continue,80,0,\n1,80,0,count,5,80,stop,,,\"bad\"\n");
}

TEST_CASE_FIXTURE(Protocol, "at the risks of another policy, the optimum is no worse than that") {
  for (const char* limit : {"2", "2, max_stage_size: 80"}) {
    const auto results =
        json_of("study -", fmt::format("{}costs: {{ratio: 10}}\npolicies: [{{name: optimal, "
                                       "errors_of: given, max_stages: {}}}, {}]",
                                       unpriced_lots, limit, double_plan))["results"];
    CHECK(results[0]["risk"] <= results[1]["risk"]);
    for (const int i : {0, 1})
      CHECK(results[0]["hypotheses"][i]["error"].get<double>() <=
            results[1]["hypotheses"][i]["error"].get<double>() * (1 + 1e-9));
  }
  check_refusal(unpriced_lots + "policies: [{name: optimal, errors_of: gven}, " + double_plan + "]",
                "did you mean 'given'?");
  check_refusal(
      unpriced_lots +
          "policies: [{name: optimal, errors_of: fixed}, {name: fixed, errors_of: optimal}]",
      "leads back");
}

TEST_CASE_FIXTURE(Protocol, "a test goes on past a stop for futility only if that does not bind") {
  for (const std::string policy : {"group-sequential, looks: 2", "optimal, max_stages: 2"}) {
    for (const std::string binding : {"true", "false"}) {
      std::string study = normal_trial;
      freeze(study.append("policies: {name: ")
                 .append(policy)
                 .append(", binding: ")
                 .append(binding)
                 .append("}"));
      const std::string first =
          "next plan.json --result " + json_of("next plan.json")["next_stage"].dump() + ":0";
      CHECK(json_of(first)["decision"] == "none");
      CHECK(json_of(first + " --result 25:40")["decision"] ==
            (binding == "true" ? "none" : "effect"));
    }
  }
}

TEST_CASE_FIXTURE(Protocol, "either side of a two-sided test is the second hypothesis") {
  for (const char* policy :
       {"{name: optimal, max_stages: 2}", "{name: group-sequential, efficacy: pocock}", "fixed"}) {
    freeze(normal_trial + "sides: 2\npolicies: " + policy);
    const std::string first =
        "next plan.json --result " + json_of("next plan.json")["next_stage"].dump();
    const auto above = json_of(first + ":30");
    const auto below = json_of(first + ":-30");
    CHECK(above["decision"] == "effect");
    CHECK(below["decision"] == "effect");
    CHECK(below["hypotheses"][1]["posterior"].get<double>() ==
          doctest::Approx(above["hypotheses"][1]["posterior"].get<double>()));
    check_says(below["reason"], "other side");
  }
}

TEST_CASE_FIXTURE(Protocol,
                  "a test with no greatest size is written out whole on the log-likelihood ratio") {
  const std::string table =
      run("design - --csv -",
          normal_trial + "costs: {ratio: 3}\npolicies: {name: constant, size: 7}")
          .out;
  check_says(table, ",,0,log_ratio,-Inf,");
  CHECK(std::ranges::count(table, '\n') == 5);
}

TEST_CASE_FIXTURE(Protocol, "what is not supported is refused, with the nearest that is") {
  const auto looks = [&](const std::string& options) {
    return normal_trial + "policies: {name: group-sequential, " + options + "}";
  };
  check_refusal(looks("looks: 51"), "from 1 to 50");
  check_refusal(looks("looks: [0.5, 0.4, 1]"), "has 0.4 after 0.5");
  check_refusal(looks("efficacy: pocock, futility: optimal"), "or a spending function");
  check_refusal(looks("efficacy: power-spending"), "rho: 2");
  check_refusal(looks("efficacy: pocock, max_total: 36"), "but max_total is 36");
  check_refusal(looks("max_total: 30"), "a single stage needs 35");
  check_refusal(normal_trial + "policies: simon", "group-sequential, looks: 2");
  check_refusal(normal_trial + "policies: {name: optimal, binding: false}", "give max_stages");
  check_refusal(unpriced_lots + "sides: 2\npolicies: " + double_plan, "mirror image");
  check_refusal(
      "model: bernoulli\ncosts: {observation: 1, stage: 1}\nhypotheses: [{p: 0.2, penalty: {H1: "
      "5}}, {p: 0.4}, {p: 0.6}]",
      "no loss for accepting 'H2'");
}

}  // namespace
}  // namespace multistage::testing
