cmake_minimum_required(VERSION 3.25)
project(weibull LANGUAGES CXX)

find_package(multistage 1.0 REQUIRED COMPONENTS sdk)
multistage_add_plugin(weibull weibull.cpp)
