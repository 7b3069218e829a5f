#include "package/outside.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("the check of the layers finds each kind of fault") {
  struct Fault {
    std::string file, header, words;
  };
  for (const auto& [file, header, words] : std::vector<Fault>{
           {"framework/model/a.cpp", "multistage/design/design.hpp", "model is not above design"},
           {"framework/design/a.hpp", "multistage/core/detail/banded.hpp", "not installed"},
           {"framework/workflow/detail/study/a.cpp", "multistage/workflow/detail/html/plot.hpp",
            "study is not above html"},
           {"framework/workflow/a.cpp", "iostream", "prints nothing"},
           {"framework/simulate/a.cpp", "tbb/parallel_for.h", "only the scheduler"},
           {"apps/multistage/a.cpp", "unistd.h", "operating system"},
           {"apps/multistage/a.cpp", "multistage/design/detail/solver.hpp", "public headers"},
           {"plugins/a/a.cpp", "multistage/model/problem.hpp", "the SDK alone"}}) {
    const Outside outside;
    outside("mkdir -p framework/design plugins apps/multistage");
    outside.write("framework/design/fine.cpp", "#include <multistage/core/detail/banded.hpp>\n");
    const std::string check = shell_word((source_folder() / "tests/layers.sh").string()) + " .";
    outside(check);
    outside.write(file, "#include <" + header + ">\n");
    const Outcome outcome = outside.shell(check);
    CHECK(outcome.status == 1);
    check_says(outcome.out, file + ":1:");
    check_says(outcome.out, words);
  }
}

}  // namespace
}  // namespace multistage::testing
