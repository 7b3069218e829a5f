#include "starter/project.hpp"

#include <fstream>
#include <map>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>

#include "cli/invocation.hpp"
#include "system/system.hpp"

namespace multistage::app {
namespace {
namespace fs = std::filesystem;

constexpr auto source_text = R"(#include <multistage/sdk/plugin.hpp>

namespace {{
using namespace multistage::sdk;

// The logistic distribution, for you to replace. Optional members, which make a family quicker,
// are listed in include/multistage/sdk/plugin.hpp.
struct Family {{
  static constexpr auto name = "{0}";
  static constexpr auto description = "Measurements with a logistic spread";

  // Each is real, positive, probability, between, positive_integer or probabilities. The numbers
  // in braces are its values under the two hypotheses of `multistage init {0}`.
  static constexpr std::array parameters{{
      real("location", "the median", {{0, 1}}),
      positive("scale", "the spread", {{1, 1}}),
  }};

  double location, scale;
  explicit Family(Values values) : location(values[0]), scale(values[1]) {{}}

  // reals(lower, upper), or for counts whole_numbers(lower, upper).
  Support support() const {{ return reals(); }}

  // With its constant, so that the density sums to one. Called only inside the support.
  double log_density(double x) const {{
    const double z = std::abs(x - location) / scale;
    return -z - 2 * std::log1p(std::exp(-z)) - std::log(scale);
  }}

  // Use no randomness but `random`, which also drives the distributions of <random>.
  double sample(Random& random) const {{
    const double u = random.uniform();
    return location + scale * std::log(u / (1 - u));
  }}
}};

}}  // namespace

MULTISTAGE_PLUGIN(Family)
)";

constexpr auto cmake_text = R"(cmake_minimum_required(VERSION 3.16)
project({0} LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_library(family MODULE {0}.cpp)
target_include_directories(family PRIVATE include)
target_compile_features(family PRIVATE cxx_std_20)
target_compile_options(family PRIVATE -fno-trapping-math)
set_target_properties(family PROPERTIES
  OUTPUT_NAME "{0}" PREFIX "" SUFFIX ".so"
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# Where a multistage with the same prefix finds it unasked.
install(TARGETS family LIBRARY DESTINATION lib/multistage/plugins)
)";

constexpr auto readme_text = R"(# {0}

A family of distributions for multistage, written in `{0}.cpp`. It needs CMake and a C++20
compiler; `include/` is a copy of the multistage SDK (MIT licence).

```sh
{1}
```

After changing the parameters, `multistage init {0} --plugins build > study.yaml` writes a new
study. To leave out `--plugins`, add the full path of `build` to `MULTISTAGE_PLUGIN_PATH`.
)";

std::map<std::string, std::string> project_files(const std::string& name) {
  const Schema schema{
      {.name = "location", .description = "the median", .example_null{0}, .example_alternative{1}},
      {.name = "scale",
       .description = "the spread",
       .lower = 0,
       .example_null{1},
       .example_alternative{1}}};
  std::map<std::string, std::string> files{
      {name + ".cpp", fmt::format(source_text, name)},
      {"CMakeLists.txt", fmt::format(cmake_text, name)},
      {"README.md",
       fmt::format(readme_text, name, fmt::join(starter_project_commands(name), "\n"))},
      {"study.yaml", starter_study(name, "Measurements with a logistic spread", schema,
                                   Invocation::front_end())}};

  const fs::path inside = "include/multistage/sdk";
  const fs::path sdk = installation_folder() / inside;
  if (!fs::exists(sdk / "plugin.hpp")) {
    throw std::runtime_error(
        fmt::format("the SDK is not in {}; install multistage whole", sdk.string()));
  }
  for (const fs::directory_entry& header : fs::directory_iterator(sdk)) {
    std::ostringstream content;
    if (!(content << std::ifstream(header.path()).rdbuf())) {
      throw std::runtime_error("cannot read " + header.path().string());
    }
    files[inside / header.path().filename()] = content.str();
  }
  return files;
}

void make_folder(const fs::path& folder, std::vector<fs::path>& made) {
  std::error_code error;
  if (folder.empty() || fs::is_directory(folder, error)) return;
  make_folder(folder.parent_path(), made);
  if (fs::create_directory(folder, error)) made.push_back(folder);
  if (error) {
    throw InputError(fmt::format("cannot make the folder '{}': {}; name another with --dir",
                                 folder.string(), error.message()));
  }
}

}  // namespace

std::vector<std::string> starter_project_commands(const std::string& name) {
  return {"cmake -B build && cmake --build build",
          fmt::format("multistage plugins check build/{}.so", name),
          "multistage study study.yaml --plugins build"};
}

std::vector<std::string> write_starter_project(const std::string& name, const fs::path& folder) {
  const auto files = project_files(name);
  std::error_code ignored;
  std::vector<std::string> names;
  for (const auto& [file, content] : files) {
    if (fs::exists(fs::symlink_status(folder / file, ignored))) {
      throw InputError(
          fmt::format("'{}' exists, and will not be replaced; name another folder with --dir",
                      (folder / file).string()));
    }
    names.push_back(file);
  }
  std::vector<fs::path> made;
  try {
    for (const auto& [file, content] : files) {
      make_folder((folder / file).parent_path(), made);
      OutputFile(folder / file).write(content);
      made.push_back(folder / file);
    }
  } catch (...) {
    for (; !made.empty(); made.pop_back()) fs::remove(made.back(), ignored);
    throw;
  }
  return names;
}

}  // namespace multistage::app
