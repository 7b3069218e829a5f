#include <doctest/doctest.h>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("a confidence level outside (0, 1) is refused") {
  const Scratch scratch;
  const std::string plan =
      shell_word((source_folder() / "tests/cli/version1/targets.json").string());
  for (const char* level : {"0", "1", "95", "-0.5", "nan", "high"}) {
    const Outcome outcome = scratch.run("next " + plan + " --result 10:6 --confidence=" + level);
    CHECK(outcome.status == 2);
    check_says(outcome.err, "--confidence is");
  }
  check_says(scratch.run("next " + plan + " --result 10:6 --confidence 90%").out, "90% confidence");
}

TEST_CASE("the report names the plan, and has the data, the departures and the inference") {
  const Plan plan =
      stored_plan(targets_study("bernoulli", "name: <b>, p: 0.3, error: 0.05", "p: 0.5, error: 0.2",
                                "{name: simon, criterion: minimax}"));
  const std::string page = to_html(plan, next_step(plan, {{20, 8}, {23, 12}}));
  for (const std::string& words : std::vector<std::string>{
           plan.checksum, "Stop, and accept H1", "The data by stage", "Departures from the plan",
           "critical values moved", "95% confidence interval"})
    check_says(page, words);
  CHECK(plan.checksum.size() == 8);
  CHECK(page.find("<b>") == std::string::npos);
}

TEST_CASE("where there is no inference, or only a part, the reason is given") {
  const auto stopped = [](const std::string& study, const std::string& data) {
    return next_step(stored_plan(study), workflow::Source(data, "d.csv"),
                     {.last_stage = workflow::LastStage::finished});
  };
  check_says(stopped(targets_study("normal", "mean: 0, sd: 1, error: 0.1",
                                   "mean: 1, sd: 2, error: 0.1", "fixed"),
                     "0.3\n")
                 .why_no_inference,
             "one real parameter");
  const History cauchy =
      stopped(targets_study("{family: cauchy, scale: 1}", "location: 0, error: 0.1",
                            "location: 1, error: 0.1", "fixed"),
              "0.3\n1.2\n0.9\n");
  REQUIRE(cauchy.inference);
  CHECK_FALSE(cauchy.inference->interval);
  check_says(cauchy.inference->notes.at(0), "does not keep rising");
}

}  // namespace
}  // namespace multistage::testing
