# A project that takes multistage from the git repository at URL.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(multistage GIT_REPOSITORY ${URL} GIT_TAG main OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(multistage)

add_subdirectory(${multistage_SOURCE_DIR}/examples/doubling-policy doubling)
add_subdirectory(${multistage_SOURCE_DIR}/examples/weibull weibull)
