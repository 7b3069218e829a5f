add_library(fuzz_targets STATIC targets.cpp)
target_link_libraries(fuzz_targets PUBLIC multistage::workflow test_support workbook_writer)

multistage_add_tests(fuzz fuzz_targets)

if(MULTISTAGE_SANITIZE MATCHES fuzzer)
  foreach(reader study plan data workbook)
    add_executable(fuzz-${reader} entry.cpp)
    target_compile_definitions(fuzz-${reader} PRIVATE FUZZ_TARGET=try_${reader})
    target_link_libraries(fuzz-${reader} PRIVATE fuzz_targets)
    target_link_options(fuzz-${reader} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
