find_package(Boost 1.74 REQUIRED)
find_package(doctest REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX workbook.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC
  multistage::multistage doctest::doctest fmt::fmt Boost::headers nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_property(SOURCE support/program.cpp PROPERTY COMPILE_DEFINITIONS
  MULTISTAGE_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  MULTISTAGE_PROGRAM_FOLDER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
target_compile_definitions(test_support PRIVATE
  MULTISTAGE_SHIPPED_PLUGINS="${PROJECT_BINARY_DIR}/${MULTISTAGE_PLUGIN_DIR}")
add_dependencies(test_support multistage_plugins)
# Tests spend their time in the library, so they are compiled for a quick build.
target_compile_options(test_support PUBLIC -O1 $<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once>)

add_library(workbook_writer STATIC support/workbook.cpp)
target_include_directories(workbook_writer PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(workbook_writer SYSTEM PRIVATE ${MINIZIP_INCLUDE_DIR})
target_link_libraries(workbook_writer PRIVATE fmt::fmt ${MINIZIP_LIBRARY})
target_compile_features(workbook_writer PUBLIC cxx_std_20)

# multistage_add_tests(NAME [LIBRARY...]): the *_test.cpp files of the current folder as one
# program, with one ctest entry a file.
function(multistage_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${name}_tests ${sources})
  multistage_compile_together(${name}_tests tests *_test.cpp)
  target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  foreach(source ${sources})
    get_filename_component(stem ${source} NAME_WE)
    string(REGEX REPLACE "_test$" "" topic ${stem})
    add_test(NAME ${name}.${topic} COMMAND ${name}_tests --source-file=*/${stem}.cpp)
    set_tests_properties(${name}.${topic} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
endfunction()

if(MULTISTAGE_PYTHON)
  get_directory_property(python DIRECTORY ${PROJECT_SOURCE_DIR}/apps/python DEFINITION Python_EXECUTABLE)
  set(python_environment PYTHONDONTWRITEBYTECODE=1 MULTISTAGE_PROGRAM=$<TARGET_FILE:multistage>)
endif()

# multistage_add_pytests(NAME [VARIABLE=VALUE...]): the test_*.py files of the current folder, with
# one ctest entry a file.
function(multistage_add_pytests name)
  file(GLOB sources CONFIGURE_DEPENDS test_*.py)
  foreach(source ${sources})
    cmake_path(GET source STEM stem)
    string(REGEX REPLACE "^test_" ${name}. test ${stem})
    add_test(NAME ${test} COMMAND ${python} -m pytest -q ${source})
    set_property(TEST ${test} PROPERTY ENVIRONMENT
      ${python_environment} PYTHONPATH=${PROJECT_BINARY_DIR}/python ${ARGN})
  endforeach()
endfunction()

# For the Python and R packages to load.
multistage_add_plugin(example_plugin ../examples/rayleigh/rayleigh.c)

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
