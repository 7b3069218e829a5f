add_subdirectory(multistage)
if(MULTISTAGE_BUILD_TESTS)
  add_subdirectory(benchmark)
endif()
