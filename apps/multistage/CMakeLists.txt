find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(yaml-cpp REQUIRED)

# Everything but main(), so that tests and fuzzers can call it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(multistage_app STATIC ${sources})
target_include_directories(multistage_app PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(multistage_app
  PUBLIC multistage::multistage fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Boost::headers CLI11::CLI11 Iconv::Iconv TBB::tbb yaml-cpp)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It raises this falsely inside std::string, on joining a literal to a string.
  target_compile_options(multistage_app PRIVATE -Wno-restrict)
endif()
set_property(SOURCE cli/version.cpp PROPERTY
  COMPILE_DEFINITIONS MULTISTAGE_VERSION="${PROJECT_VERSION}")
# Runs once, on a few words: quick to compile matters more than quick to run.
set_property(SOURCE cli/command_line.cpp PROPERTY COMPILE_OPTIONS -O1)

add_executable(multistage main.cpp)
target_link_libraries(multistage PRIVATE multistage_app)
add_dependencies(multistage multistage_plugins)
