# Built out of tree by the tests below; named here so that the linter knows how to compile them.
add_library(examples OBJECT EXCLUDE_FROM_ALL
  ../../examples/weibull/weibull.cpp ../../examples/rayleigh/rayleigh.c
  ../../examples/doubling-policy/doubling.cpp)
target_link_libraries(examples PRIVATE multistage::sdk)
target_compile_definitions(examples PRIVATE PLUGIN_DIR="")

# A sanitized library cannot be linked into a plain consumer.
if(MULTISTAGE_SANITIZE)
  return()
endif()

find_package(nlohmann_json REQUIRED)
multistage_add_tests(package nlohmann_json::nlohmann_json)
add_dependencies(package_tests multistage)
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  set(other_compiler clang)
else()
  set(other_compiler gcc)
endif()
target_compile_definitions(package_tests PRIVATE
  BUILD_FOLDER="${PROJECT_BINARY_DIR}" OTHER_C_COMPILER="${other_compiler}")
# It compiles the whole project again, so it is started first; `-LE slow` leaves it out.
set_tests_properties(package.fetch PROPERTIES LABELS slow COST 1000)
