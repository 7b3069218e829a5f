cmake_minimum_required(VERSION 3.25)
project(doubling LANGUAGES CXX)

find_package(multistage 1.0 REQUIRED)
add_executable(doubling doubling.cpp)
target_link_libraries(doubling PRIVATE multistage::multistage)
target_compile_definitions(doubling PRIVATE PLUGIN_DIR="${multistage_PLUGIN_DIR}")
