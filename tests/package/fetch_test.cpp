#include "package/outside.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

/// Follows the recipe of docs/architecture.md in the fetched source.
void check_new_policy(const Outside& outside) {
  outside(R"(cd build/_deps/multistage-src
    cp examples/study-policy/doubling.cpp framework/workflow/detail/policies
    sed -i '/POLICY(fixed_policy),/a POLICY(doubling_policy),' framework/workflow/detail/policies/list.cpp
    cmake --build ../.. --parallel $(nproc) --target multistage)");
  outside.write("s.yaml",
                "{model: bernoulli, hypotheses: [{p: 0.2, error: 5%}, {p: 0.4, error: 10%}], "
                "policies: [{name: doubling, start: 16}, fixed]}");
  const std::string program = "build/_deps/multistage-build/bin/multistage ";
  const auto result = nlohmann::json::parse(outside(program + "study s.yaml --json"))["results"][0];
  CHECK(result["first_stage"] == 16);
  CHECK(result["hypotheses"][0]["error"] <= 0.05);
  outside(program + "design s.yaml -o plan.json --html page.html");
  check_says(outside(program + "next plan.json --result 16:5 --result 16:5"),
             "take 32 observations");
  check_says(outside(program + "schema"), "The size of the first stage (default: 10)");
  check_says(outside(program + "init poisson"), "- doubling");
}

/// Such a build must give the figures of the usual one, to the bit.
void check_serial_build_with_no_loader(const Outside& outside) {
  outside(R"(cmake build -DMULTISTAGE_THREADS=OFF -DMULTISTAGE_LOADER=OFF
    cmake --build build --parallel $(nproc) --target multistage
    cp build/_deps/multistage-build/bin/multistage alone)");
  const std::string needs = outside("nm -D -C --undefined-only alone");
  CHECK(needs.find("tbb") == std::string::npos);
  CHECK(needs.find("dlopen") == std::string::npos);
  const std::string arguments =
      " study --json build/_deps/multistage-src/configs/bartroff-table1.yaml";
  CHECK(outside("./alone" + arguments) == outside("multistage" + arguments));
  check_says(outside.shell("./alone plugins check build/weibull/weibull.so").err, "linked in");
}

TEST_CASE("FetchContent builds it all from a git URL, with a new policy, and in its other forms") {
  const Outside outside;
  const std::string source = "source=" + shell_word(source_folder().string()) + "; ";
  outside(source + R"("$source/tests/snapshot.sh" "$source" origin)");
  // With no build type it is not optimised, and so compiles sooner.
  outside(source + R"(unset "${!GIT_@}"
    cmake -G Ninja -S "$source/tests/package/fetch" -B build -DURL="file://$PWD/origin"
    ! grep -q -e -Werror build/build.ninja || exit 1
    cmake --build build --parallel $(nproc))");

  outside.check_table_1("build/_deps/multistage-build", "build/_deps/multistage-src/configs");
  outside.check_doubling_example("build/doubling/doubling");
  outside("build/_deps/multistage-build/bin/multistage init weibull --plugins build/weibull");
  check_new_policy(outside);
  check_serial_build_with_no_loader(outside);
}

}  // namespace
}  // namespace multistage::testing
