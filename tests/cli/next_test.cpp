#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using nlohmann::json;

constexpr auto coins = R"(model: bernoulli
hypotheses: [{name: bad, p: 0.4, penalty: 2000}, {name: good, p: 0.6, penalty: 2000}]
costs: {observation: 1, stage: 5}
policies: [{name: optimal, max_stages: 3}, {name: constant, size: 4, label: fours}]
)";

struct Designed : Scratch {
  Designed() {
    write("s.yaml", coins);
    REQUIRE(run("design s.yaml --policy fours -o plan.json").status == 0);
  }

  json answer(const std::string& arguments, std::string_view input = {}) const {
    const Outcome outcome = run(arguments + " --json", input);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    return json::parse(outcome.out);
  }

  void check_refused(const std::string& arguments, const std::string& words) const {
    const Outcome outcome = run(arguments);
    CHECK_MESSAGE(outcome.status == 2, arguments);
    CHECK(outcome.out.empty());
    check_says(outcome.err, words);
  }
};

TEST_CASE_FIXTURE(Designed, "with no data, next gives the first stage") {
  const json first = answer("next plan.json");
  const json expected = json::parse(R"({"action": "continue", "next_stage": 4, "decision": null,
    "observations": 0, "stages": 0, "warnings": [],
    "hypotheses": [{"name": "bad", "posterior": 0.5}, {"name": "good", "posterior": 0.5}]})");
  for (const auto& [key, value] : expected.items()) CHECK(first.at(key) == value);
}

TEST_CASE_FIXTURE(Designed, "a plan or a study, and data from anywhere, give one answer") {
  const std::string rows = "1\n1\n0\n1\n0\n0\n1\n1\n";
  write("d.csv", rows);
  const json expected = answer("next plan.json --result 4:3 --result 4:2").at("history");
  REQUIRE(expected.size() == 2);
  CHECK(answer("next plan.json d.csv")["history"] == expected);
  CHECK(answer("next plan.json -", rows)["history"] == expected);
  CHECK(answer("next plan.json", rows)["history"] == expected);
  CHECK(answer("next - d.csv", read("plan.json"))["history"] == expected);
  CHECK(answer("next s.yaml d.csv --policy fours")["history"] == expected);
  CHECK(answer("next plan.json --size k --sum x", "k x\n4 3\n4 2\n")["history"] == expected);
}

TEST_CASE_FIXTURE(Designed, "the decision table says what next says") {
  const json plan = answer("design s.yaml -o best.json");
  CHECK(plan == json::parse(read("best.json")));
  CHECK(plan["study"]["text"] == coins);
  const json& row = plan["decision_table"]["rows"][0];
  const int size = plan["operating_characteristics"]["first_stage"];
  REQUIRE(row["observations"] == size);
  REQUIRE(row["entries"].size() > 2);
  for (const json& entry : row["entries"]) {
    for (const json& end : {entry["from"], entry["to"]}) {
      if (end.is_null()) continue;
      const json told = answer(fmt::format("next best.json --result {}:{}", size, end.get<int>()));
      CHECK(told["decision"] == entry.value("decision", json()));
      CHECK(told["next_stage"] == entry.value("next_stage", json()));
    }
  }
}

TEST_CASE_FIXTURE(Designed, "a table of measurements keeps its digits far from zero") {
  write("far.yaml", R"(model: {family: normal, sd: 0.01}
hypotheses: [{mean: 100000, penalty: 1000}, {mean: 100000.005, penalty: 1000}]
costs: {observation: 1, stage: 5}
policies: [{name: constant, size: 10}])");
  // 10 * 100000.0025 -+ log(1000 / 5) / 50
  check_says(run("design far.yaml").out, "999999.91903 to 1000000.13097  take 10 more");
}

TEST_CASE_FIXTURE(Designed, "a study in a code page runs, with a warning") {
  write("old.yaml", std::string(coins) +
                        "# Pr\xfc"
                        "fung\n");
  const Outcome outcome = run("next old.yaml --json");
  CHECK(outcome.out == run("next s.yaml --json").out);
  check_says(outcome.err, "Windows-1252");
}

TEST_CASE_FIXTURE(Designed, "one case of a sweep must be chosen") {
  write("sweep.yaml", std::string(coins) + "sweep: {costs.stage: [1, 20]}\n");
  check_refused("design sweep.yaml", "--case 2  (costs.stage = 20)");
  CHECK(answer("design sweep.yaml --case 2")["problem"]["costs"]["stage"] == 20);
}

TEST_CASE_FIXTURE(Designed, "what cannot be meant is refused") {
  write("d.csv", "value\n1\n7\n");
  check_refused("next plan.json d.csv", "d.csv: row 3, column 'value'");
  check_refused("next plan.json --result 4", "SIZE:SUM");
  check_refused("next plan.json --result 4:5", "impossible");
  check_refused("next plan.json d.csv --result 4:2", "one or the other");
  check_refused("next plan.json d.csv --value a --sum b", "one or the other");
  check_refused("next plan.json --policy optimal", "frozen");
  check_refused("next d.csv plan.json", "d.csv");
  check_refused("design s.yaml --policy fixed", "no such policy");
  check_refused("study plan.json", "this is a plan");
}

}  // namespace
}  // namespace multistage::testing
