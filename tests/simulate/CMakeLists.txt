find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

multistage_add_tests(simulate)
target_include_directories(simulate_tests SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
