# The program finds its plugins and the SDK from its own place, so bin, lib/multistage and include
# are fixed, and the installed tree can be moved.
include(CMakePackageConfigHelpers)

set(package_dir lib/cmake/multistage)
set_target_properties(multistage_sdk PROPERTIES EXPORT_NAME sdk)
set_target_properties(multistage_framework PROPERTIES EXPORT_NAME multistage OUTPUT_NAME multistage)
set_target_properties(multistage_families PROPERTIES EXPORT_NAME families)
set_target_properties(multistage_workflow PROPERTIES EXPORT_NAME workflow)

install(TARGETS multistage RUNTIME DESTINATION bin)
install(TARGETS multistage_sdk EXPORT SdkTargets)
install(EXPORT SdkTargets NAMESPACE multistage:: DESTINATION ${package_dir})
# A wheel has the program and the plugin SDK, but not the C++ libraries.
if(NOT SKBUILD)
  install(TARGETS multistage_framework multistage_families EXPORT LibraryTargets ARCHIVE DESTINATION lib)
  install(TARGETS multistage_workflow EXPORT WorkflowTargets ARCHIVE DESTINATION lib)
  install(EXPORT LibraryTargets NAMESPACE multistage:: DESTINATION ${package_dir})
  install(EXPORT WorkflowTargets NAMESPACE multistage:: DESTINATION ${package_dir})
endif()
install(DIRECTORY framework/ DESTINATION include/multistage
        FILES_MATCHING PATTERN *.h PATTERN *.hpp PATTERN detail EXCLUDE)
install(DIRECTORY configs examples DESTINATION share/multistage PATTERN build EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/multistage)
install(FILES README.md DESTINATION share/doc/multistage OPTIONAL)
install(FILES LICENSE DESTINATION share/doc/multistage RENAME copyright)

configure_package_config_file(cmake/multistageConfig.cmake.in package/multistageConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS MULTISTAGE_PLUGIN_DIR)
write_basic_package_version_file(package/multistageConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES cmake/AddPlugin.cmake ${PROJECT_BINARY_DIR}/package/multistageConfig.cmake
              ${PROJECT_BINARY_DIR}/package/multistageConfigVersion.cmake
        DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_PACKAGE_FILE_NAME
      multistage-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_PACKAGE_CONTACT "The multistage project")
  set(CPACK_PACKAGE_DESCRIPTION
      "Designs, evaluates, simulates and runs tests whose stage sizes depend on the data.")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS ${CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS})
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/StagePermissions.cmake)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # For building plugins, and for linking the library.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
      "cmake, g++, libfmt-dev, libtbb-dev, libyaml-cpp-dev, libexpat1-dev, libminizip-dev")
  include(CPack)
else()
  # As find_package would set it.
  set(multistage_PLUGIN_DIR ${PROJECT_BINARY_DIR}/${MULTISTAGE_PLUGIN_DIR} CACHE INTERNAL "")
  add_dependencies(multistage_framework multistage_plugins)
endif()
