find_package(Boost 1.74 REQUIRED)

# One family a folder. Each is compiled once, and goes both into a plugin, which lies beside the
# program as it will when installed, and into the library multistage::families.
add_custom_target(multistage_plugins)
add_library(multistage_families STATIC shipped.cpp)
add_library(multistage::families ALIAS multistage_families)
target_link_libraries(multistage_families PUBLIC multistage::multistage)
target_include_directories(multistage_families PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

set(entries "")
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME family)
  string(MAKE_C_IDENTIFIER multistage_family_${family} entry)
  string(APPEND entries " X(${entry})")

  add_library(${entry} OBJECT ${source})
  target_link_libraries(${entry} PRIVATE multistage::sdk Boost::headers)
  target_compile_definitions(${entry} PRIVATE multistage_plugin_entry=${entry})
  multistage_compile_as_plugin(${entry})
  target_sources(multistage_families PRIVATE $<TARGET_OBJECTS:${entry}>)

  if(EMSCRIPTEN)
    continue()
  endif()
  set(target multistage_plugin_${family})
  multistage_add_plugin(${target} entry.cpp $<TARGET_OBJECTS:${entry}>)
  target_compile_definitions(${target} PRIVATE FAMILY_ENTRY=${entry})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${family} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${MULTISTAGE_PLUGIN_DIR})
  add_dependencies(multistage_plugins ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${MULTISTAGE_PLUGIN_DIR})
endforeach()
file(CONFIGURE OUTPUT family_list.h CONTENT "#define FOR_EACH_FAMILY(X)${entries}\n")
