if(NOT MULTISTAGE_R)
  return()
endif()

find_program(R_PROGRAM R REQUIRED)
find_program(RSCRIPT_PROGRAM Rscript REQUIRED)
set(package ${PROJECT_SOURCE_DIR}/apps/r)
set(library ${PROJECT_BINARY_DIR}/r)
set(copy ${CMAKE_CURRENT_BINARY_DIR}/multistage)
set(environment R_MAKEVARS_USER=${CMAKE_CURRENT_SOURCE_DIR}/Makevars)

# With R_LIBS at r/ in the build folder, the package can be loaded as it is.
file(GLOB sources CONFIGURE_DEPENDS ${package}/R/* ${package}/man/* ${package}/src/*.cpp ${package}/src/*.h)
set(files ${package}/DESCRIPTION ${package}/NAMESPACE ${package}/configure)
add_custom_command(OUTPUT ${library}/multistage/DESCRIPTION
  COMMAND rm -rf ${copy}
  COMMAND mkdir -p ${copy} ${library}
  COMMAND cp -r ${files} ${package}/R ${package}/man ${package}/src ${copy}
  COMMAND env ${environment} MULTISTAGE_BUILD=${PROJECT_BINARY_DIR}
          ${R_PROGRAM} CMD INSTALL --preclean --no-lock --library=${library} ${copy}
  DEPENDS ${files} ${sources} multistage_binding multistage_workflow multistage_families
          multistage_framework)
add_custom_target(r_package ALL DEPENDS ${library}/multistage/DESCRIPTION)

# R compiles these; they are named here so that the linter knows how.
execute_process(OUTPUT_VARIABLE headers COMMAND ${RSCRIPT_PROGRAM} -e
  "cat(R.home('include'), system.file('include', package = 'cpp11'), sep = ';')")
list(FILTER sources INCLUDE REGEX "\\.cpp$")
add_library(r_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_include_directories(r_sources SYSTEM PRIVATE ${headers})
target_link_libraries(r_sources PRIVATE multistage_binding)

add_test(NAME r.testthat WORKING_DIRECTORY ${package}/tests COMMAND ${RSCRIPT_PROGRAM} testthat.R)
add_test(NAME r.manual COMMAND ${RSCRIPT_PROGRAM} ${CMAKE_CURRENT_SOURCE_DIR}/manual.R ${PROJECT_SOURCE_DIR})
add_test(NAME r.package
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
list(APPEND environment R_LIBS=${library} MULTISTAGE_PROGRAM=$<TARGET_FILE:multistage>
  MULTISTAGE_EXAMPLE_PLUGIN=$<TARGET_FILE:example_plugin>)
set_tests_properties(r.testthat r.manual r.package PROPERTIES ENVIRONMENT "${environment}")
set_tests_properties(r.package PROPERTIES LABELS slow COST 1000)
