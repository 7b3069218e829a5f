#include "package/outside.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

std::string pack(const std::string& generator) {
  return "cpack -B . --config " + shell_word(BUILD_FOLDER "/CPackConfig.cmake") + " -G " +
         generator;
}

/// With the project installed, and then moved to the folder `moved`.
struct Installed : Outside {
  Installed() {
    (*this)("cmake --install " + shell_word(BUILD_FOLDER) + " --prefix first && mv first moved");
  }

  /// Into the folder of its own name.
  void build(const std::string& folder, const std::string& example) const {
    (*this)("CC=" OTHER_C_COMPILER " cmake -G Ninja -S " + shell_word(folder + "/" + example) +
            " -B " + example + " -DCMAKE_PREFIX_PATH=$PWD/moved && cmake --build " + example);
  }

  void check_examples(const std::string& folder) const {
    for (const char* example : {"weibull", "rayleigh", "doubling-policy"}) build(folder, example);
    check_doubling_example("doubling-policy/doubling");
    for (const std::string family : {"weibull", "rayleigh"}) {
      (*this)("family=" + family +
              "; export MULTISTAGE_PLUGIN_PATH=$family PATH=$PWD/moved/bin:$PATH"
              "; multistage plugins check $family; multistage init $family | multistage study -");
    }
  }
};

TEST_CASE("an installed tree can be moved, and the examples build against it") {
  const Installed installed;
  installed.check_table_1("moved", "moved/share/multistage/configs");
  installed(
      "moved/bin/multistage plugins new mine && test -f mine/include/multistage/sdk/plugin.h");
  installed.check_examples("moved/share/multistage/examples");
  CHECK(std::stoi(installed("wc -l < moved/share/multistage/examples/weibull/weibull.cpp")) < 40);

  installed.build("moved/share/multistage/examples", "run-a-study");
  // It has its families linked in.
  const std::string answer = installed(
      "rm -r moved/lib/multistage; run-a-study/run-a-study < "
      "moved/share/multistage/configs/lot-acceptance.yaml");
  check_says(answer, "Use the policy 'optimal', and begin with 50 observations");
  check_says(answer, "Continue: take 60 observations in stage 2.");
}

TEST_CASE("the examples of release 1.0.0 still build and run") {
  Installed().check_examples(source_folder() / "tests/package/release-1.0");
}

TEST_CASE("the installed headers need no internal one, and keep the names of release 1.0.0") {
  const Installed installed;
  CHECK(installed("find moved/include -name detail").empty());
  installed.write("names.cpp", R"(
    using namespace multistage;
    static_assert(most_hypotheses == 16 && most_expected_observations == 2e7);
    static_assert(most_evidence == 600 && most_replications == 1e12);
    static_assert(asymptotic::most_planned_stages > 1 && std::variant_size_v<PolicyOptions> == 5);
    std::vector<Behaviour> behaviours = Performance{}.hypotheses;
    SimulationOptions options{.bridges = false};
  )");
  installed(
      R"((cd moved/include; find * -name '*.hpp' -printf '#include <%p>\n') | cat - names.cpp |
    c++ -std=c++20 -fsyntax-only -I moved/include -x c++ -)");
}

TEST_CASE("the Table 1 study runs from the tarball") {
  const Outside outside;
  outside(pack("TGZ") +
          " && mkdir unpacked && tar -xf multistage-*.tar.gz -C unpacked --strip-components=1");
  outside.check_table_1("unpacked", "unpacked/share/multistage/configs");
}

TEST_CASE("the Table 1 study runs from the .deb, which names the libraries that it needs") {
  const Outside outside;
  outside("umask 077; " + pack("DEB") + " && dpkg-deb --extract multistage_*.deb root");
  CHECK(
      outside(
          "dpkg-deb --contents multistage_*.deb | cut -c -10 | LC_ALL=C sort -u | tr '\\n' ' '") ==
      "-rw-r--r-- -rwxr-xr-x drwxr-xr-x ");
  outside.check_table_1("root/usr", "root/usr/share/multistage/configs");
  const std::string needs = outside("dpkg-deb --field multistage_*.deb Depends");
  for (const char* library : {"libtbb", "libyaml-cpp", "libfmt", "libstdc++"}) {
    CHECK_MESSAGE(needs.find(library) != std::string::npos, needs);
  }
}

TEST_CASE("a build that lacks libraries names the packages to install") {
  const Outcome outcome = Scratch().shell(
      "cmake -B build -DCMAKE_FIND_ROOT_PATH=\"$PWD\" -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY "
      "-S " +
      shell_word(source_folder().string()));
  CHECK(outcome.status != 0);
  for (const char* words : {"apt-get install", "libyaml-cpp-dev", "libtbb-dev"})
    CHECK_MESSAGE(outcome.err.find(words) != std::string::npos, outcome.err);
}

}  // namespace
}  // namespace multistage::testing
