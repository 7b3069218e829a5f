find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(multistage-bench ${sources})
multistage_compile_together(multistage-bench benchmark *.cpp)
target_link_libraries(multistage-bench PRIVATE fmt::fmt nlohmann_json::nlohmann_json workbook_writer)
target_compile_definitions(multistage-bench PRIVATE PROGRAM="$<TARGET_FILE:multistage>"
  PYTHON_LOOP="PYTHONPATH='${PROJECT_BINARY_DIR}/python' '${Python_EXECUTABLE}' '${CMAKE_CURRENT_SOURCE_DIR}/next_loop.py'"
  PAGE_TIMES="'${Python_EXECUTABLE}' '${CMAKE_CURRENT_SOURCE_DIR}/page_times.py'"
  WEB_PAGE="${MULTISTAGE_WEB_PAGE}" SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  R_LOOP="R_LIBS='${PROJECT_BINARY_DIR}/r' Rscript '${CMAKE_CURRENT_SOURCE_DIR}/next_loop.R'")
add_dependencies(multistage-bench multistage)
# The loops to beat get every advantage that the shipped program does without.
set_property(SOURCE plain_loops.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
set_property(SOURCE plain_loops.cpp PROPERTY COMPILE_OPTIONS -O3 -march=native -ffp-contract=fast)
