#include <algorithm>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("each study in configs/ opens with a recommendation, and fits on one screen") {
  const Scratch scratch;
  for (const auto& file : std::filesystem::directory_iterator(source_folder() / "configs")) {
    // Two of the paper's sweeps have two keys each, and need the usual width of 100.
    const bool is_wide = file.path().filename().string().starts_with("bartroff-b");
    const std::string summary = scratch
                                    .shell(std::string(is_wide ? "" : "COLUMNS=80 ") +
                                           "multistage study " + shell_word(file.path().string()))
                                    .out;
    INFO(summary);
    CHECK(summary.starts_with("Use the policy '"));
    CHECK(std::ranges::count(summary, '\n') < 24);
    // A sentence, one table and a note.
    CHECK(scratch.shell("grep -c '^$'", summary).out == "2\n");
    check_says(summary, "--details");
  }
}

TEST_CASE("--details has what the summary leaves out") {
  const Scratch scratch;
  scratch.write("s.yaml",
                R"({model: bernoulli, hypotheses: [{p: 0.4, penalty: 900}, {p: 0.6, penalty: 900}],
    costs: {observation: 1, stage: 5}, evaluate_at: [{p: 0.47}], simulation: {replications: 1000}})");
  const std::string summary = scratch.run("study s.yaml").out;
  const std::string details = scratch.run("study s.yaml --details").out;
  for (const char* part : {"p 0.47", "simulated", "2nd order", "median"}) {
    check_says(details, part);
    CHECK(summary.find(part) == std::string::npos);
  }
  check_says(summary, "'evaluate_at'");
}

}  // namespace
}  // namespace multistage::testing
