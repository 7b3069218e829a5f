#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "support/models.hpp"
#include "support/program.hpp"

namespace multistage {
namespace {
namespace fs = std::filesystem;
using nlohmann::json;
using testing::Outcome;
using testing::Scratch;

bool says(const std::string& text, std::string_view words) {
  return text.find(words) != std::string::npos;
}

json succeed(const Outcome& outcome) {
  REQUIRE_MESSAGE(outcome.status == 0, outcome.out, outcome.err);
  return json::parse(outcome.out);
}

TEST_CASE("plugins are found by option and by variable, never in the current folder") {
  const Scratch scratch;
  fs::copy(FIXTURES "/none.so", scratch.path());
  const auto count = [&](const char* command) {
    return succeed(scratch.shell(command))["plugins"].size();
  };
  const std::size_t shipped = testing::registry().plugins().size();
  CHECK(count("multistage plugins list --json") == shipped);
  CHECK(count("MULTISTAGE_PLUGIN_PATH=: multistage plugins list --json") == shipped);
  CHECK(count("MULTISTAGE_PLUGIN_PATH=$PWD multistage plugins list --json") == shipped + 1);
  CHECK(count("multistage plugins list --json --plugins .") == shipped + 1);
}

TEST_CASE("a bad file gets a warning from every command, and stops none") {
  const Scratch scratch;
  scratch.write("extra/junk.so", "junk");
  const Outcome listed = scratch.run("plugins list --json --plugins extra");
  CHECK(succeed(listed)["plugins"][0]["parameters"][0]["name"] == "p");
  CHECK(succeed(listed)["problems"].size() == 1);
  CHECK(says(listed.err, "junk.so is not a shared library"));
  const Outcome begun = scratch.run("init poisson --plugins extra");
  CHECK(begun.status == 0);
  CHECK(says(begun.err, "junk.so is not a shared library"));
}

TEST_CASE("plugins check exits with 0, 1 for a failed check, or 2 for no plugin") {
  const Scratch scratch;
  CHECK(succeed(scratch.run("plugins check laplace --json"))["passed"] == true);
  const Outcome failed =
      scratch.run("plugins check " + testing::shell_word(FIXTURES "/nan_density.so"));
  CHECK(failed.status == 1);
  CHECK(says(failed.out, "FAILED  the density sums to one"));
  CHECK(scratch.run("plugins check " + testing::shell_word(FIXTURES "/newer_abi.so")).status == 2);
  CHECK(scratch.run("plugins check ./missing.so").status == 2);
  CHECK(scratch.run("plugins check zeta").status == 2);
}

TEST_CASE("a study with a plugin that returns NaN prints no figure") {
  const Scratch scratch;
  fs::copy(FIXTURES "/nan_density.so", scratch.path());
  const Outcome outcome =
      scratch.shell("multistage init coin --plugins . | multistage study - --plugins .");
  CHECK(outcome.status != 0);
  CHECK(outcome.out.empty());
  CHECK(says(outcome.err, "returned NaN"));
}

TEST_CASE("init gives the same study in YAML and in JSON") {
  const Scratch scratch;
  for (const std::string family : {"bernoulli", "binomial", "categorical"}) {
    const auto first_answer = [&](const std::string& init) {
      return succeed(scratch.shell(init + " | multistage explain - --json"))["cases"];
    };
    CHECK(succeed(scratch.run("init --json " + family))["model"]["family"] == family);
    CHECK(first_answer("multistage init " + family) ==
          first_answer("multistage init --json " + family));
  }
}

TEST_CASE("plugins new refuses a bad or taken name, and replaces no file") {
  const Scratch scratch;
  CHECK(scratch.run("plugins new ../escape").status == 2);
  CHECK(scratch.run("plugins new poisson").status == 2);
  CHECK(fs::is_empty(scratch.path()));
  scratch.write("mine/study.yaml", "precious");
  CHECK(scratch.run("plugins new mine").status == 2);
  CHECK(scratch.run("plugins new mine --dir mine/study.yaml/inside").status == 2);
  CHECK(scratch.shell("ls mine; cat mine/study.yaml").out == "study.yaml\nprecious");
}

TEST_CASE("the project of plugins new builds, passes the check and runs its study, unedited") {
  const Scratch scratch;
  const json project = succeed(scratch.run("plugins new my-family --dir 'a folder' --json"));
  for (const std::string command : project["commands"]) {
    const Outcome outcome = scratch.shell("cd 'a folder' && " + command);
    REQUIRE_MESSAGE(outcome.status == 0, command, outcome.out, outcome.err);
  }
  CHECK(scratch.run("init my-family --plugins 'a folder/build'").out ==
        scratch.read("a folder/study.yaml"));
}

}  // namespace
}  // namespace multistage
