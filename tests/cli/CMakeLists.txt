multistage_add_tests(cli multistage_app)
add_dependencies(cli_tests multistage)
target_sources(cli_tests PRIVATE ${PROJECT_SOURCE_DIR}/apps/benchmark/random_studies.cpp)
target_include_directories(cli_tests PRIVATE ${PROJECT_SOURCE_DIR}/apps/benchmark)
