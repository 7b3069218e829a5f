find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# Everything but main(), so that tests can call it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(multistage_app STATIC ${sources})
target_include_directories(multistage_app PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(multistage_app
  PUBLIC multistage::workflow multistage::families fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11)
target_compile_definitions(multistage_app PRIVATE MULTISTAGE_HAS_LOADER=$<BOOL:${MULTISTAGE_LOADER}>)
multistage_optimize_less(multistage_app)
multistage_compile_together(multistage_app program *.cpp)

add_executable(multistage main.cpp)
target_link_libraries(multistage PRIVATE multistage_app)
add_dependencies(multistage multistage_plugins)
