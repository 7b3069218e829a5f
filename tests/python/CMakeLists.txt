if(NOT MULTISTAGE_PYTHON)
  return()
endif()

set(environment MPLBACKEND=agg MULTISTAGE_EXAMPLE_PLUGIN=$<TARGET_FILE:example_plugin>)
multistage_add_pytests(python ${environment})

add_test(NAME python.wheel COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/wheel.sh ${PROJECT_SOURCE_DIR} ${python})
set_tests_properties(python.wheel PROPERTIES LABELS slow COST 1000 ENVIRONMENT "${python_environment};${environment}")
