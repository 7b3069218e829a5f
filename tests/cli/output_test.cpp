#include <set>

#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

namespace fs = std::filesystem;

/// A folder with a study, and a plan that must not be lost.
struct Folder : Scratch {
  Folder() {
    write("s.yaml", run("init bernoulli").out);
    write("plan.json", "old");
  }

  void check_untouched() const {
    std::set<std::string> names;
    for (const auto& entry : fs::directory_iterator(path())) names.insert(entry.path().filename());
    CHECK(names == std::set<std::string>{"plan.json", "s.yaml"});
    CHECK(read("plan.json") == "old");
  }
};

TEST_CASE_FIXTURE(Folder, "a write that fails half way leaves the old file") {
  const Outcome outcome = shell("ulimit -f 1; multistage design s.yaml -o plan.json");
  CHECK(outcome.status == 1);
  check_says(outcome.err, "could not write 'plan.json'");
  check_untouched();
}

TEST_CASE_FIXTURE(Folder, "an interrupt leaves the old file") {
  CHECK(shell("timeout -s INT 0.5 multistage simulate s.yaml --replications 1e11 --csv plan.json")
            .status == 124);
  check_untouched();
}

TEST_CASE_FIXTURE(Folder, "an interrupt ends the program by its signal, with no answer") {
  const std::string interrupt = "timeout --preserve-status -s INT 0.5 multistage ";
  // The second is waiting for data, which must not look as if they had ended.
  for (const std::string& command :
       {interrupt + "simulate s.yaml --replications 1e11",
        "(echo 1; sleep 2) | " + interrupt + "next s.yaml - --policy fixed"}) {
    const Outcome outcome = shell(command);
    CHECK(outcome.status == 130);
    CHECK(outcome.out.empty());
    CHECK(outcome.err.empty());
  }
}

TEST_CASE_FIXTURE(Folder, "bad input leaves the old file") {
  CHECK(run("design - -o plan.json", "model: bernoulli").status == 2);
  check_untouched();
}

TEST_CASE_FIXTURE(Folder, "a name that would lose something, or cannot be written, is refused") {
  for (const char* options :
       {"-o ./s.yaml", "-o plan.json --html plan.json", "-o .", "-o no/plan.json", "-o - --json"}) {
    CHECK_MESSAGE(run(std::string("design s.yaml ") + options).status == 2, options);
  }
  check_untouched();
}

TEST_CASE_FIXTURE(Folder, "a full device is an error") {
  CHECK(run("design s.yaml -o /dev/full").status == 1);
  CHECK(run("init bernoulli > /dev/full").status == 1);
}

TEST_CASE_FIXTURE(Folder, "a replaced file keeps its permissions, and the links to it") {
  REQUIRE(shell("chmod 640 plan.json && ln -s plan.json link && multistage design s.yaml -o link")
              .status == 0);
  CHECK(fs::is_symlink(path() / "link"));
  CHECK(fs::status(path() / "plan.json").permissions() == fs::perms{0640});
  CHECK(read("plan.json") == run("design s.yaml -o -").out);
}

TEST_CASE_FIXTURE(Folder, "a replaced file keeps its owner, and a dangling link gets its file") {
  // Only root can give a file away; anyone else must find it still their own.
  const std::string owner = shell("chown 12:34 plan.json; stat -c %u:%g plan.json").out;
  CHECK(shell("multistage design s.yaml -o plan.json >/dev/null; stat -c %u:%g plan.json").out ==
        owner);
  REQUIRE(shell("ln -s new.json link && multistage design s.yaml -o link").status == 0);
  CHECK(fs::is_symlink(path() / "link"));
  CHECK(read("new.json") == read("plan.json"));
}

TEST_CASE_FIXTURE(Folder, "output to a log is added to it") {
  for (const std::string name : {"/dev/stdout", "/dev/fd/1", "log"}) {
    write("log", "old\n");
    REQUIRE(run("study s.yaml --csv " + name + " >> log").status == 0);
    CHECK(read("log").starts_with("old\n"));
    check_says(read("log"), run("study s.yaml --csv -").out);
  }
}

TEST_CASE_FIXTURE(Folder, "files are written though the reader of the report has gone") {
  shell("(sleep 0.2; multistage study s.yaml --details --csv o.csv) | true");
  CHECK(read("o.csv") == run("study s.yaml --csv -").out);
}

TEST_CASE_FIXTURE(Folder, "a pipe is read to its end, and an error is no end") {
  // dd leaves the pipe that it shares with us in non-blocking mode.
  const Outcome slow = shell(
      "(echo 1; sleep 0.7; echo 0) | (dd iflag=nonblock count=0 status=none; "
      "multistage next s.yaml - --policy fixed)");
  check_says(slow.out, "Read 2 rows");
  const Outcome failing = shell("multistage next s.yaml - < .");
  CHECK(failing.status == 1);
  check_says(failing.err, "could not read");
  check_says(shell("true | multistage next s.yaml").out, "was empty");
}

}  // namespace
}  // namespace multistage::testing
