# Built by the tests below, or in other configurations; named here so that the linter knows how to
# compile them.
add_library(built_elsewhere OBJECT EXCLUDE_FROM_ALL
  ../../examples/weibull/weibull.cpp
  ../../examples/doubling-policy/doubling.cpp ../../examples/run-a-study/run.cpp
  ../../examples/study-policy/doubling.cpp ../tsan/scheduler.cpp ../fuzz/entry.cpp
  ../../framework/core/detail/scheduler_serial.cpp ../../framework/plugin/detail/no_loader.cpp)
target_link_libraries(built_elsewhere PRIVATE multistage::sdk test_support)
target_compile_definitions(built_elsewhere PRIVATE PLUGIN_DIR="" FUZZ_TARGET=try_study)

# A sanitized library cannot be linked into a plain consumer.
if(MULTISTAGE_SANITIZE)
  return()
endif()

multistage_add_tests(package)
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
