cmake_minimum_required(VERSION 3.25)
project(rayleigh LANGUAGES C)

find_package(multistage 1.0 REQUIRED COMPONENTS sdk)
multistage_add_plugin(rayleigh rayleigh.c)
