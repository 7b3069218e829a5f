// version1/ has a plan of every kind and goal, as release 1.0.0 wrote them, and
// version1_answers.txt what it answered; so has version2, on and off plan. Every release must
// answer alike: never regenerate any of them. A line is a plan's name, then in turn an answer (a
// size or a decision) and a stage's result.

#include <set>
#include <sstream>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

void check_stored_answers(const std::string& version) {
  const Scratch scratch;
  const auto folder = source_folder() / "tests/cli";
  std::set<std::filesystem::path> tried;
  std::istringstream lines(read_file(folder / (version + "_answers.txt")));
  for (std::string line; std::getline(lines, line);) {
    INFO(line);
    std::istringstream words(line);
    std::string name;
    words >> name;
    const auto plan = *tried.insert(folder / version / (name + ".json")).first;
    std::string command = "next --json --per-stage " + shell_word(plan.string());
    for (std::string expected, result; words >> expected; command += " --result " + result) {
      const Outcome outcome = scratch.run(command);
      REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
      const auto answer = nlohmann::json::parse(outcome.out);
      CHECK(expected == (answer["action"] == "stop" ? answer["decision"].get<std::string>()
                                                    : answer["next_stage"].dump()));
      words >> result;
    }
  }
  const std::filesystem::directory_iterator plans(folder / version);
  CHECK(tried == std::set<std::filesystem::path>(begin(plans), end(plans)));
}

TEST_CASE("version 1 plans give the answers that they always gave") {
  check_stored_answers("version1");
}

TEST_CASE("so do version 2 plans") { check_stored_answers("version2"); }

TEST_CASE("a version 1 plan holds its error only when asked to") {
  const Scratch scratch;
  const std::string command =
      "next --json --result 10:4 --result 7:3 --per-stage " +
      shell_word((source_folder() / "tests/cli/version1/targets.json").string());
  const auto as_ever = nlohmann::json::parse(scratch.run(command).out);
  CHECK(as_ever["error_held"] == false);
  check_says(as_ever["off_plan"], "no longer guaranteed");
  const auto held = nlohmann::json::parse(scratch.run(command + " --hold-error").out);
  CHECK(held["error_held"] == true);
  CHECK(held["history"][1]["remedy"] == "conditional-error");
}

}  // namespace
}  // namespace multistage::testing
