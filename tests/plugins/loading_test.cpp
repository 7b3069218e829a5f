#include <doctest/doctest.h>

#include <multistage/plugin/registry.hpp>

#include "support/models.hpp"
#include "support/program.hpp"

namespace multistage {
namespace {
namespace fs = std::filesystem;
using doctest::Contains;

std::string fixture(const std::string& name) {
  return testing::read_file(FIXTURES "/" + name + ".so");
}

/// The one problem with a folder that holds this file, after a sound plugin.
std::string problem_with(std::string_view content) {
  const testing::Scratch scratch;
  scratch.write("a.so", fixture("none"));
  scratch.write("bad.so", content);
  const Registry registry({scratch.path()});
  CHECK(registry.find("coin")->support({0.5}).discrete);
  REQUIRE(registry.problems().size() == 1);
  CHECK(registry.problems()[0].message().starts_with((scratch.path() / "bad.so ").string()));
  return registry.problems()[0].cause;
}

TEST_CASE("a bad file is named with its cause, and the others still load") {
  CHECK(problem_with("").starts_with("is not a shared library"));
  CHECK(problem_with(std::string(5000, 'x')).starts_with("is not a shared library"));
  CHECK(problem_with(fixture("no_entry")).starts_with("is no plugin: it lacks the symbol"));
  CHECK(problem_with(fixture("newer_abi")).starts_with("has the newer ABI version 2"));
  CHECK(problem_with(fixture("no_sampler")) == "lacks the function sample");
  CHECK(problem_with(fixture("unresolved")) ==
        "cannot be loaded: undefined symbol: defined_nowhere");
  CHECK(problem_with(fixture("none")).starts_with("repeats the name 'coin' of /"));
}

TEST_CASE("another processor, and a missing library, are named as the cause") {
  constexpr std::size_t place_of_machine = 18;
  std::string foreign = fixture("none");
  foreign[place_of_machine] ^= 1;
  CHECK(problem_with(foreign).find("processor") != std::string::npos);
  std::string needy = fixture("nan_density");
  needy.replace(needy.find("libc.so"), 4, "libQ");
  CHECK(problem_with(needy).find("it needs the library libQ.so") != std::string::npos);
}

TEST_CASE("a file cut short anywhere is reported as truncated") {
  const std::string whole = fixture("none");
  for (std::size_t size = 4; size < whole.size(); size += 1 + size / 3) {
    CAPTURE(size);
    CHECK(problem_with(whole.substr(0, size)).starts_with("is truncated"));
  }
  CHECK(problem_with(whole.substr(0, whole.size() - 1)).starts_with("is truncated"));
}

TEST_CASE("odd entries and missing folders are reported, and other files ignored") {
  const testing::Scratch scratch;
  scratch.write("notes.txt", "no plugin");
  scratch.write("folder.so/file", "");
  fs::create_symlink("nowhere", scratch.path() / "dangling.so");
  const Registry registry({scratch.path(), scratch.path() / "missing", ""});
  CHECK(registry.plugins().empty());
  CHECK(registry.problems().size() == 3);
  CHECK_THROWS_WITH_AS(registry.find("coin"), Contains("dangling.so cannot be read"), InputError);
}

TEST_CASE("one file reached twice is no duplicate, and its model outlives the registry") {
  const testing::Scratch scratch;
  scratch.write("coin.so", fixture("none"));
  fs::create_symlink("coin.so", scratch.path() / "link.so");
  CHECK(Registry({scratch.path(), scratch.path()}).problems().empty());
  const auto model = Registry({scratch.path()}).find("coin");
  CHECK(model->support({0.5}).upper == 1);
}

TEST_CASE("a registry for one family picks the same file as a whole one") {
  const testing::Scratch scratch;
  for (const char* file : {"odd/other.so", "plain/coin.so", "plain/coin-old.so", "torn/z.so"}) {
    scratch.write(file, fixture("none"));
  }
  scratch.write("torn/coin.so", "");
  for (const auto& [first, file] :
       {std::pair{"odd", "other.so"}, {"plain", "coin.so"}, {"torn", "z.so"}}) {
    const std::vector directories{scratch.path() / first, scratch.path() / "plain"};
    CHECK(Registry(directories).plugin("coin").path.filename() == file);
    CHECK(Registry(directories, "Coin").plugin("coin").path.filename() == file);
  }
  const fs::path shipped = testing::registry().plugin("normal").path.parent_path();
  CHECK(Registry({shipped}, "normal").plugins().size() == 1);
  CHECK(Registry({shipped}, "../plugins/normal").plugins().size() > 1);
}

TEST_CASE("names ignore case, and an unknown one gets the nearest") {
  CHECK(testing::registry().problems().empty());
  CHECK(testing::family("Negative-Binomial")->name() == "negative-binomial");
  CHECK_THROWS_WITH_AS(testing::family("bernouli"), Contains("did you mean 'bernoulli'?"),
                       InputError);
  CHECK_THROWS_WITH_AS(testing::family("zeta"), Contains("'zeta'. The families are bernoulli, "),
                       InputError);
}

TEST_CASE("a schema that breaks the contract is refused") {
  // Reading a declaration calls none of the required functions.
  multistage_plugin entry{MULTISTAGE_ABI_VERSION,
                          "coin",
                          nullptr,
                          nullptr,
                          2,
                          [](auto, auto, auto) { return 1; },
                          [](auto, auto, auto, auto) { return 1; },
                          [](auto, auto, auto, auto) { return 1; }};
  const multistage_parameter p{"p", nullptr, MULTISTAGE_REAL, 0, 1, 0, 0, 1, {0.3}, {0.6}};
  std::array schema{p, p};
  schema[0].name = "q";
  entry.parameters = schema.data();
  REQUIRE(read_declaration(entry).schema.size() == 2);

  const char* cause = nullptr;
  SUBCASE("declares the name 'Two words'") {
    entry.name = "Two words";
    cause = "declares the name 'Two words'";
  }
  SUBCASE("declares 0 parameters") {
    entry.parameters = nullptr;
    cause = "declares 0 parameters";
  }
  SUBCASE("'p' twice") {
    schema[0].name = "p";
    cause = "'p' twice";
  }
  SUBCASE("studies use that word") {
    schema[0].name = "prior";
    cause = "studies use that word";
  }
  SUBCASE("unknown kind 7") {
    schema[0].kind = 7;
    cause = "unknown kind 7";
  }
  SUBCASE("only the last") {
    schema[0].kind = MULTISTAGE_PROBABILITIES;
    cause = "only the last";
  }
  SUBCASE("example_size 99") {
    schema[0].example_size = 99;
    cause = "example_size 99";
  }
  SUBCASE("q is 2, but must be in (0, 1)") {
    schema[0].example_null[0] = 2;
    cause = "q is 2, but must be in (0, 1)";
  }
  SUBCASE("a table with null functions") {
    static constexpr multistage_sum_law empty{};
    entry.capability = [](const char* id) -> const void* {
      return std::string_view(id) == MULTISTAGE_SUM_LAW ? &empty : nullptr;
    };
    cause = "offers sum-law/1, but";
  }
  CHECK_THROWS_WITH_AS(read_declaration(entry), Contains(cause), InputError);
}

}  // namespace
}  // namespace multistage
