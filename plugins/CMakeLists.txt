find_package(Boost 1.74 REQUIRED)

# One family a folder. They lie beside the program as they will when installed.
add_custom_target(multistage_plugins)
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
foreach(source ${sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME family)
  set(target multistage_plugin_${family})
  multistage_add_plugin(${target} ${source})
  target_link_libraries(${target} PRIVATE Boost::headers)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${family} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${MULTISTAGE_PLUGIN_DIR})
  add_dependencies(multistage_plugins ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${MULTISTAGE_PLUGIN_DIR})
endforeach()
