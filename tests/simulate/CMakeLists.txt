find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_package(TBB REQUIRED)

multistage_add_tests(simulate TBB::tbb)
target_include_directories(simulate_tests SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
