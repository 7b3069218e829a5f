#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/run/running_test.hpp>

#include "input/studies.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

/// Stages of 20, until successes lead or trail by 10: log(50) / log(0.6 / 0.4) is 9.6.
const Plan& in_twenties() {
  static const Plan plan = plan_of(R"(
model: bernoulli
hypotheses: [{name: bad, p: 0.4, penalty: 50}, {name: good, p: 0.6, penalty: 50}]
costs: {observation: 0.1, stage: 1}
policies: [{name: constant, size: 20}])");
  return plan;
}

History after(const std::string& file, std::optional<LastStage> last = {}) {
  return next_step(in_twenties(), Source(file, "d.csv"), {.last_stage = last});
}

std::string rows(int ones, int zeros, const std::string& before = "") {
  std::string text;
  for (int i = 0; i < ones + zeros; ++i) text += before + (i < ones ? "1\n" : "0\n");
  return text;
}

std::string warnings_of(const History& history) {
  return fmt::to_string(fmt::join(history.warnings, "\n"));
}

TEST_CASE("the three forms of data give one answer") {
  for (const std::string& file : {rows(12, 8) + rows(13, 7), std::string("n,sum\n20,12\n20,13\n"),
                                  "stage,value\n" + rows(12, 8, "1,") + rows(13, 7, "2,")}) {
    const History history = after(file);
    REQUIRE(history.stages.size() == 2);
    CHECK(history.stages[0].action == Action::take(20));
    CHECK(history.action == Action::accept(1));
    CHECK(history.observations == 40);
    CHECK(history.posterior[0] == doctest::Approx(1 / (1 + std::pow(1.5, 10))).epsilon(1e-12));
    CHECK(history.warnings.empty());
    check_says(history.reason, "stopping boundary");
  }
}

TEST_CASE("an unfinished stage is told how many remain, and decides nothing") {
  for (const std::string& file : {rows(12, 0), "stage,value\n" + rows(12, 0, "1,")}) {
    const History history = after(file);
    CHECK(history.action.size == 8);
    CHECK(history.stages_used == 0);
    CHECK(history.observations == 12);
    CHECK(after(file, LastStage::finished).action == Action::accept(1));
  }
  CHECK(after(rows(10, 9)).action.size == 1);
  CHECK(after("n,sum\n12,12\n", LastStage::unfinished).action.size == 8);
}

TEST_CASE("a stage a few short or over goes on from the real state, with a warning") {
  for (const std::string& file :
       {"stage,value\n" + rows(14, 4, "1,"), std::string("n,sum\n22,16\n")}) {
    const History history = after(file);
    CHECK(history.action == Action::accept(1));
    CHECK(history.departures == 1);
    check_says(warnings_of(history), "where the plan asked for 20");
    check_says(warnings_of(history), "error rates");
  }
  check_says(warnings_of(after("n,sum\n5,3\n")), "last_stage = unfinished");
}

TEST_CASE("rows after the stop are reported, and not used") {
  const History history = after(rows(0, 20) + rows(35, 0));
  CHECK(history.action == Action::accept(0));
  CHECK(history.observations == 20);
  CHECK(history.unused_observations == 35);
  check_says(warnings_of(history), "35 observations after that were not used");
}

TEST_CASE("overwhelming data give a decision and a posterior that is a number") {
  CHECK(after("n,sum\n1e9,1e9\n").posterior == std::vector<double>{0, 1});
  CHECK(after("n,sum\n1e9,0\n").action == Action::accept(0));
}

TEST_CASE("a very long test keeps its first and last stages") {
  std::string file = "n,sum\n";
  for (int stage = 0; stage < 3000; ++stage) file += "20,10\n";
  const History history = after(file);
  CHECK(history.stages_used == 3000);
  REQUIRE(history.stages.size() == History::stages_kept);
  CHECK(history.stages.front().number == 1);
  CHECK(history.stages.back().total_observations == 60'000);
}

}  // namespace
}  // namespace multistage::testing
