find_package(Boost 1.74 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
find_path(MINIZIP_INCLUDE_DIR minizip/unzip.h REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
# Before version 0.8 its target has no namespace.
if(TARGET yaml-cpp::yaml-cpp)
  set(yaml yaml-cpp::yaml-cpp)
else()
  set(yaml yaml-cpp)
endif()

# A data file can have millions of rows, so the code that reads it is fully optimised.
file(GLOB reading CONFIGURE_DEPENDS detail/text/*.cpp detail/workbook/*.cpp detail/data/*.cpp)
add_library(multistage_reading OBJECT ${reading})
target_link_libraries(multistage_reading PRIVATE
  multistage::sdk Boost::headers EXPAT::EXPAT fmt::fmt Iconv::Iconv)
target_include_directories(multistage_reading SYSTEM PRIVATE ${MINIZIP_INCLUDE_DIR})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${reading})
add_library(multistage_workflow STATIC ${sources} $<TARGET_OBJECTS:multistage_reading>)
add_library(multistage::workflow ALIAS multistage_workflow)
target_link_libraries(multistage_workflow
  PUBLIC multistage::multistage
  PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
          EXPAT::EXPAT fmt::fmt Iconv::Iconv ${MINIZIP_LIBRARY} ${yaml})
multistage_optimize_less(multistage_workflow)

# The reports' style sheet, which the web page shares, as a string literal.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS detail/html/report.css)
file(READ detail/html/report.css style_sheet)
file(CONFIGURE OUTPUT report.css.inc CONTENT "R\"css(\n@style_sheet@)css\"\n" @ONLY)
target_include_directories(multistage_workflow PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

multistage_compile_together(multistage_workflow reports *.cpp)
multistage_compile_together(multistage_reading data detail/text/*.cpp detail/workbook/*.cpp detail/data/*.cpp)
multistage_compile_together(multistage_workflow study
  detail/values/*.cpp detail/policies/*.cpp detail/study/*.cpp)
multistage_compile_together(multistage_workflow pages detail/compare/*.cpp detail/html/*.cpp)
