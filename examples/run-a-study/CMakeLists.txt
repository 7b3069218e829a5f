cmake_minimum_required(VERSION 3.25)
project(run-a-study LANGUAGES CXX)

find_package(multistage 1.0 REQUIRED COMPONENTS workflow)
add_executable(run-a-study run.cpp)
target_link_libraries(run-a-study PRIVATE multistage::workflow multistage::families)
