#include "package/outside.hpp"

namespace multistage::testing {
namespace {

std::string pack(const std::string& generator) {
  return "cpack -B . --config " + shell_word(BUILD_FOLDER "/CPackConfig.cmake") + " -G " +
         generator;
}

TEST_CASE("an installed tree can be moved, and the examples build against it") {
  const Outside outside;
  outside("cmake --install " + shell_word(BUILD_FOLDER) + " --prefix first && mv first moved");
  outside.check_table_1("moved", "moved/share/multistage/configs");
  outside("moved/bin/multistage plugins new mine && test -f mine/include/multistage/sdk/plugin.h");

  for (const std::string example : {"weibull", "rayleigh", "doubling-policy"}) {
    outside("example=" + example +
            "; CC=" OTHER_C_COMPILER
            " cmake -G Ninja -S moved/share/multistage/examples/$example -B $example"
            " -DCMAKE_PREFIX_PATH=$PWD/moved && cmake --build $example");
  }
  outside.check_doubling_example("doubling-policy/doubling");
  for (const std::string family : {"weibull", "rayleigh"}) {
    outside("family=" + family +
            "; export MULTISTAGE_PLUGIN_PATH=$family PATH=$PWD/moved/bin:$PATH"
            "; multistage plugins check $family; multistage init $family | multistage study -");
  }
  CHECK(std::stoi(outside("wc -l < moved/share/multistage/examples/weibull/weibull.cpp")) < 40);
}

TEST_CASE("the Table 1 study runs from the tarball") {
  const Outside outside;
  outside(pack("TGZ") +
          " && mkdir unpacked && tar -xf multistage-*.tar.gz -C unpacked --strip-components=1");
  outside.check_table_1("unpacked", "unpacked/share/multistage/configs");
}

TEST_CASE("the Table 1 study runs from the .deb, which names the libraries that it needs") {
  const Outside outside;
  outside(pack("DEB") + " && dpkg-deb --extract multistage_*.deb root");
  outside.check_table_1("root/usr", "root/usr/share/multistage/configs");
  const std::string needs = outside("dpkg-deb --field multistage_*.deb Depends");
  for (const char* library : {"libtbb", "libyaml-cpp", "libfmt", "libstdc++"}) {
    CHECK_MESSAGE(needs.find(library) != std::string::npos, needs);
  }
}

}  // namespace
}  // namespace multistage::testing
