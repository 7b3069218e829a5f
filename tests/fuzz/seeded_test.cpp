// A quick, repeatable share of what `./dev fuzz` does: the same targets and seeds, changed blindly.

#include <random>
#include <set>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include <multistage/workflow/detail/text/printable.hpp>

#include "fuzz/targets.hpp"
#include "support/program.hpp"

namespace multistage::testing {
namespace {

namespace fs = std::filesystem;

std::string mutated(std::string text, std::mt19937_64& random) {
  constexpr std::string_view telling = "0123456789-+.,;:eE%_ \t\r\n\"'[]{}&*#<\\\xff\xc3";
  const auto below = [&](std::size_t bound) { return random() % bound; };
  for (std::size_t changes = 1 + below(3); changes > 0; --changes) {
    const std::size_t at = below(text.size() + 1);
    const std::size_t length = 1 + below(12);
    const char character = telling[below(telling.size())];
    switch (below(4)) {
      case 0:
        text.erase(at, length);
        break;
      case 1:
        text.insert(at, text.substr(below(text.size() + 1), length));
        break;
      case 2:
        text.insert(at, 1, character);
        break;
      default:
        text.replace(at, 1, 1, character);
    }
  }
  return text;
}

void fuzz(const char* reader, bool (*accepts)(std::string_view), int rounds) {
  const fs::directory_iterator folder(source_folder() / "tests/fuzz/seeds" / reader);
  std::mt19937_64 random(1);
  std::set<bool> outcomes;
  for (const fs::path& path : std::set<fs::path>(begin(folder), end(folder))) {
    const std::string seed = read_file(path);
    CHECK_MESSAGE(accepts(seed), path.string());
    for (int round = 0; round < rounds; ++round) {
      const std::string bytes = mutated(seed, random);
      INFO(workflow::printable_lines(bytes));
      REQUIRE_NOTHROW(outcomes.insert(accepts(bytes)));
    }
  }
  CHECK_MESSAGE(outcomes.size() == 2, "some changed files must be accepted, and some refused");
}

TEST_CASE("a changed study is read or refused") { fuzz("study", try_study, 1000); }
TEST_CASE("a changed plan is run or refused") { fuzz("plan", try_plan, 200); }
TEST_CASE("a plan with any one value out of the ordinary is run or refused") {
  using nlohmann::json;
  const json odd = json::parse(R"([0, -1, 0.5, 3, 1e9, 1e300, -1e300, 1e-300, "", [], null])");
  for (const auto& file : fs::directory_iterator(source_folder() / "tests/fuzz/seeds/plan")) {
    json plan = json::parse(read_file(file));
    plan.erase("operating_characteristics");
    plan.erase("decision_table");
    const json values = json{{"problem", plan["problem"]}, {"policy", plan["policy"]}}.flatten();
    for (const auto& entry : values.items()) {
      const json::json_pointer place(entry.key());
      if (std::atoi(place.back().c_str()) > 4) continue;  // The rest of a list is like its start.
      for (const json& value : odd) {
        json changed = plan;
        changed[place] = value;
        const std::string what = file.path().string() + entry.key() + " = " + value.dump();
        INFO(what);
        CHECK_NOTHROW(try_plan(changed.dump()));
      }
    }
  }
}

TEST_CASE("changed data are read or refused") { fuzz("data", try_data, 200); }
TEST_CASE("a changed workbook is read or refused") { fuzz("workbook", try_workbook, 500); }

}  // namespace
}  // namespace multistage::testing
