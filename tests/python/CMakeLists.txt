if(NOT MULTISTAGE_PYTHON)
  return()
endif()

get_directory_property(python DIRECTORY ${PROJECT_SOURCE_DIR}/apps/python DEFINITION Python_EXECUTABLE)
set(environment PYTHONDONTWRITEBYTECODE=1 MPLBACKEND=agg MULTISTAGE_PROGRAM=$<TARGET_FILE:multistage>
  MULTISTAGE_EXAMPLE_PLUGIN=$<TARGET_FILE:example_plugin>)

file(GLOB sources CONFIGURE_DEPENDS test_*.py)
foreach(source ${sources})
  cmake_path(GET source STEM stem)
  string(REGEX REPLACE "^test_" python. name ${stem})
  add_test(NAME ${name} COMMAND ${python} -m pytest -q ${source})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()

add_test(NAME python.wheel COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/wheel.sh ${PROJECT_SOURCE_DIR} ${python})
set_tests_properties(python.wheel PROPERTIES LABELS slow COST 1000 ENVIRONMENT "${environment}")
