cmake_minimum_required(VERSION 3.25)
project(multistage VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Optimal multistage hypothesis tests")

option(MULTISTAGE_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(MULTISTAGE_WERROR "Treat warnings as errors" OFF)
set(MULTISTAGE_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Compiler.cmake)
include(cmake/AddPlugin.cmake)

# The program looks here, from the folder above its own, both in the build tree and when installed.
set(MULTISTAGE_PLUGIN_DIR lib/multistage/plugins)

add_subdirectory(framework)
add_subdirectory(plugins)
add_subdirectory(apps)
include(cmake/Install.cmake)

if(MULTISTAGE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
