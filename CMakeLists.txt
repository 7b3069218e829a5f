cmake_minimum_required(VERSION 3.25)
project(multistage VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Optimal multistage hypothesis tests")

option(MULTISTAGE_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(MULTISTAGE_THREADS "Run loops in parallel, with TBB" ON)
option(MULTISTAGE_LOADER "Load plugins; if not, the program has the shipped families linked in" ON)
option(MULTISTAGE_PYTHON "Build the Python package, with nanobind" OFF)
option(MULTISTAGE_R "Test the R package" OFF)
option(MULTISTAGE_WEB "With emscripten, build the web page; without, test the one in build-web" OFF)
option(MULTISTAGE_UNITY "Compile the sources in groups, which is far quicker" ON)
option(MULTISTAGE_WERROR "Treat warnings as errors" OFF)
set(MULTISTAGE_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Compiler.cmake)
if(EMSCRIPTEN)
  include(apps/web/wasm/Libraries.cmake)
else()
  include(cmake/Libraries.cmake)
endif()
include(cmake/Unity.cmake)
include(cmake/AddPlugin.cmake)

# The program looks here, from the folder above its own, both in the build tree and when installed.
set(MULTISTAGE_PLUGIN_DIR lib/multistage/plugins)

set(MULTISTAGE_WEB_PAGE ${PROJECT_SOURCE_DIR}/build-web/multistage.html)

# Installed folders do not take the builder's umask.
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

add_subdirectory(framework)
add_subdirectory(framework/workflow)
add_subdirectory(plugins)
add_subdirectory(apps)
if(NOT EMSCRIPTEN)
  include(cmake/Install.cmake)
endif()

if(MULTISTAGE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
