// version1/ has a plan of every kind and goal, as release 1.0.0 wrote them, and
// version1_answers.txt what it answered. Every release must answer alike: never regenerate either.

#include <set>
#include <sstream>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "support/program.hpp"

namespace multistage::testing {
namespace {

// A line is a plan's name, then in turn an answer (a size or a decision) and a stage's result.
TEST_CASE("version 1 plans give the answers that they always gave") {
  const Scratch scratch;
  const auto folder = source_folder() / "tests/cli";
  std::set<std::filesystem::path> tried;
  std::istringstream lines(read_file(folder / "version1_answers.txt"));
  for (std::string line; std::getline(lines, line);) {
    INFO(line);
    std::istringstream words(line);
    std::string name;
    words >> name;
    const auto plan = *tried.insert(folder / "version1" / (name + ".json")).first;
    std::string command = "next --json " + shell_word(plan.string());
    for (std::string expected, result; words >> expected; command += " --result " + result) {
      const Outcome outcome = scratch.run(command);
      REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
      const auto answer = nlohmann::json::parse(outcome.out);
      CHECK(expected == (answer["action"] == "stop" ? answer["decision"].get<std::string>()
                                                    : answer["next_stage"].dump()));
      words >> result;
    }
  }
  const std::filesystem::directory_iterator plans(folder / "version1");
  CHECK(tried == std::set<std::filesystem::path>(begin(plans), end(plans)));
}

}  // namespace
}  // namespace multistage::testing
