#include "package/outside.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("FetchContent builds the program, the library and a plugin from a git URL") {
  const Outside outside;
  const std::string source = "source=" + shell_word(source_folder().string()) + "; ";
  // A repository of the files as they are now, committed or not.
  outside(source + R"(unset "${!GIT_@}"; git init -q -b main origin; cd origin
    cp -r "$source"/{CMakeLists.txt,LICENSE,apps,cmake,configs,docs,examples,framework,plugins} .
    git add . && git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm Snapshot)");
  // With no build type it is not optimised, and so compiles sooner.
  outside(source + R"(unset "${!GIT_@}"
    cmake -G Ninja -S "$source/tests/package/fetch" -B build -DURL="file://$PWD/origin"
    ! grep -q -e -Werror build/build.ninja || exit 1
    cmake --build build --parallel $(nproc))");

  outside.check_table_1("build/_deps/multistage-build", "build/_deps/multistage-src/configs");
  outside.check_doubling_example("build/doubling/doubling");
  outside("build/_deps/multistage-build/bin/multistage init weibull --plugins build/weibull");
}

}  // namespace
}  // namespace multistage::testing
