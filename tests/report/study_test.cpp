// The `study` and `simulate` commands: JSON, CSV and the terminal.

#include <cmath>
#include <sstream>
#include <vector>

#include "studies.hpp"

namespace multistage::testing {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

TEST_CASE("results come in the file's order, with Table 1's columns") {
  const auto results = json_of("study", table_1_study + R"(
policies: [optimal, closed-form, {name: constant, size: 43}]
evaluate_at: [{p: 0.5}]
sweep: {costs.ratio: [5, 25]})")["results"];
  REQUIRE(results.size() == 6);
  CHECK(results[3]["case"].dump() == R"({"costs.ratio":25})");
  CHECK(results[4]["policy"] == "closed-form");
  CHECK_FALSE(results[1].contains("lower_bound"));

  const auto& optimal = results[0];
  CHECK(optimal["method"] == "exact");
  CHECK(optimal["first_stage"] == 71);
  CHECK(is_near(optimal["risk"], 28.755438 * table_1_stage_cost));
  CHECK(optimal["lower_bound"] <= optimal["risk"]);
  CHECK(is_near(optimal["hypotheses"][1]["error"], 1.061986e-4));
  CHECK(optimal["hypotheses"][0].at("observation_distribution").at("maximum").is_null());
  CHECK(optimal["evaluated_at"][0]["parameters"]["p"] == 0.5);
  CHECK(is_near(optimal["evaluated_at"][0]["accept"][1], 0.5));

  // The SPRT takes 124.99 observations; the other two have risks of 32.549 d and 34.719 d.
  const double fixed_cost = 124.99 / 5 + 1;
  CHECK(is_near(results[1]["second_order_risk"], (32.549 - fixed_cost) * table_1_stage_cost, 1e-3));
  const auto& saving = results[1]["savings"][1];
  CHECK(saving["over"] == "constant");
  CHECK(is_near(saving["risk"], 1 - 32.549 / 34.719, 1e-3));
  CHECK(is_near(saving["second_order_risk"], 1 - (32.549 - fixed_cost) / (34.719 - fixed_cost),
                1e-3));
}

TEST_CASE("every policy has its decision matrix, distributions and curve") {
  const auto results = json_of("study", R"(
model: bernoulli
hypotheses: [{p: 0.2, penalty: 400}, {p: 0.5, penalty: 400}, {p: 0.8, penalty: 400}]
costs: {observation: 1, stage: 5}
policies: [{name: optimal, max_stages: 2}, bartroff, closed-form, constant, sprt, fixed]
curve: {from: 0.2, to: 0.8, points: 7})")["results"];
  REQUIRE(results.size() == 6);
  for (const auto& result : results) {
    INFO(result["policy"].dump());
    const auto& middle = result["hypotheses"][1];
    CHECK(is_near(middle["error"],
                  middle["accept"][0].get<double>() + middle["accept"][2].get<double>()));
    CHECK(is_near(result["curve"].at(3)["accept"][1], middle["accept"][1]));
    CHECK(is_near(result["curve"][3]["expected_observations"], middle["expected_observations"]));
    const auto& observations = middle.at("observation_distribution");
    CHECK(observations["median"] >= result["first_stage"]);
    CHECK(observations["p90"] >= observations["median"]);
    CHECK(observations["p99"] >= observations["p90"]);
  }
  CHECK(results[0]["hypotheses"][1]["stage_distribution"]["maximum"] == 2);
  CHECK(results[4]["hypotheses"][1]["stage_distribution"]["maximum"].is_null());
}

TEST_CASE("every policy and goal is evaluated and simulated alike") {
  const std::string rules =
      "policies: [optimal, closed-form, bartroff, constant, sprt,\n"
      "  {name: bartroff, sampler: plus, stages: 2, z: 0.5, restart: true}";
  const std::string shared = "\ncosts: {observation: 1, stage: 4}\n" + rules;
  const std::vector<std::string> studies{
      "model: geometric\nhypotheses: [{p: 0.3, penalty: 900}, {p: 0.5, penalty: 400}]" + shared +
          ", fixed]",
      "model: poisson\nhypotheses: [{rate: 1, error: 0.05}, {rate: 2, error: 0.1}]" + shared +
          ", fixed]",
      "model: exponential\nhypotheses: [{rate: 1}, {rate: 2, penalty: 900}]\ngoal: power-one" +
          shared + "]",
      "model: poisson\nhypotheses: [{rate: 0.7}]\ngoal: {name: cross, boundary: 30}" + shared +
          "]"};
  for (const std::string& study : studies) {
    const auto evaluated = json_of("study", study)["results"];
    const auto simulated = json_of("simulate --replications 40000", study)["results"];
    REQUIRE(evaluated.size() >= 6);
    for (std::size_t i = 0; i < evaluated.size(); ++i) {
      for (const std::string key : {"risk", "expected_observations", "expected_stages"}) {
        INFO(study, "\n", key, " of ", evaluated[i]["policy"].dump());
        const double bound = evaluated[i][key == "risk" ? "error_bound" : key + "_error_bound"];
        CHECK(std::abs(simulated[i][key].get<double>() - evaluated[i][key].get<double>()) <=
              4 * simulated[i][key + "_se"].get<double>() + bound);
      }
    }
  }
}

TEST_CASE("a policy that minimises its cost elsewhere is compared with the others there") {
  const auto results = json_of("study", R"(
model: bernoulli
hypotheses: [{p: 0.3, penalty: 1500}, {p: 0.5, penalty: 1500}]
costs: {observation: 1, stage: 10}
policies: [{name: optimal, minimize_at: [{p: 0.4}]}, closed-form]
evaluate_at: [{p: 0.4}])")["results"];
  const auto& other = results[1];
  REQUIRE(other["evaluated_at"].size() == 1);
  const auto figure = [](const nlohmann::json& json, const char* key) {
    return json[key].get<double>();
  };
  const double risk =
      figure(other["evaluated_at"][0], "expected_observations") +
      10 * figure(other["evaluated_at"][0], "expected_stages") +
      750 * (figure(other["hypotheses"][0], "error") + figure(other["hypotheses"][1], "error"));
  CHECK(is_near(results[0]["savings"][0]["risk"], 1 - 128.282446 / risk, 1e-3));
}

TEST_CASE("simulated figures have standard errors, and depend on the seed but not on the threads") {
  const std::string study =
      table_1_study + "policies: [bartroff]\nsimulation: {replications: 20000, seed: 7}";
  const auto checked = json_of("study", study)["results"][0];
  const auto simulated = json_of("simulate --threads 1", study)["results"][0];
  CHECK(simulated["method"] == "simulation");
  CHECK(simulated["risk"] == checked["simulation"]["risk"]);
  for (const std::string key : {"risk", "expected_observations", "expected_stages"}) {
    CHECK(std::abs(simulated[key].get<double>() - checked[key].get<double>()) <
          4 * simulated[key + "_se"].get<double>());
  }
  CHECK(simulated["hypotheses"][0]["error_se"] > 0);
  const auto other =
      json_of("simulate --seed 18446744073709551615 --replications 1e3", study)["results"][0];
  CHECK(other["seed"] == UINT64_MAX);
  CHECK(other["replications"] == 1000);
}

TEST_CASE("a power-one test's endless sampling is null in JSON and Inf in CSV") {
  const std::string study = table_1_study + "goal: power-one\npolicies: [closed-form]";
  CHECK(json_of("study", study)["results"][0]["hypotheses"][1]["expected_observations"].is_null());
  CHECK(contains(split(output_of("study - --csv -", study), '\n')[2], ",Inf,"));
}

TEST_CASE("CSV has a row for each case, policy and truth, at full precision, and text stays text") {
  const std::string study = R"(
model: bernoulli
hypotheses: [{name: '=1+"x"', p: 0.4, penalty: 500}, {name: b, p: 0.7, penalty: 500}]
costs: {observation: 1, stage: 5}
policies: [{name: closed-form, label: '@a'}, fixed]
evaluate_at: [{p: 0.5}]
sweep: {costs.stage: [2, 5]})";
  const auto lines = split(output_of("study - --csv -", study), '\n');
  REQUIRE(lines.size() == 1 + 2 * 2 * 3);
  CHECK(
      lines[0].starts_with("costs.stage,policy,truth,hypothesis,true_p,method,first_stage,risk,"));
  CHECK(lines[1].starts_with(R"csv(2,"'@a","hypothesis","'=1+""x""",0.4,"exact",)csv"));
  CHECK(lines[12].starts_with(R"(5,"fixed","evaluate_at",,0.5,)"));
  for (const std::string& line : lines)
    CHECK(split(line + ",", ',').size() == split(lines[0], ',').size());
  CHECK(std::stod(split(lines[1], ',')[7]) == json_of("study", study)["results"][0]["risk"]);
}

TEST_CASE("the terminal's table fits 100 columns, with no escape codes or progress in a pipe") {
  const Outcome outcome = Scratch().shell("COLUMNS=100 multistage study -", table_1_study);
  CHECK(outcome.err.empty());
  CHECK(contains(outcome.out, "28.7554"));
  CHECK_FALSE(contains(outcome.out, "\x1b"));
  for (const std::string& line : split(outcome.out, '\n')) CHECK(line.size() <= 100);
}

TEST_CASE("of several policies that cannot be designed, the first is reported, with its place") {
  const Scratch scratch;
  scratch.write("s.yaml", R"(model: bernoulli
hypotheses: [{p: 0.4, error: 0.01}, {p: 0.6, error: 0.01}]
policies:
  - fixed
  - {name: optimal, max_total: 20}
  - {name: optimal, max_total: 5}
)");
  const Outcome outcome = scratch.run("study s.yaml --csv s.csv");
  CHECK(outcome.status == 2);
  CHECK(outcome.err.starts_with("s.yaml:5:5: "));
  CHECK(outcome.out.empty());
  CHECK_FALSE(std::filesystem::exists(scratch.path() / "s.csv"));
}

}  // namespace
}  // namespace multistage::testing
