find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(multistage_binding STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(multistage_binding PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(multistage_binding PUBLIC
  multistage::workflow multistage::families fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
multistage_optimize_less(multistage_binding)
multistage_compile_together(multistage_binding binding *.cpp)

if(EMSCRIPTEN)
  return()
endif()

# R builds its package with make, and takes these flags from here.
set(libraries multistage_binding multistage_workflow multistage_families multistage_framework)
find_package(EXPAT REQUIRED)
find_package(yaml-cpp REQUIRED)
get_target_property(outside multistage_workflow LINK_LIBRARIES)
list(FILTER outside INCLUDE REGEX "^(EXPAT::|fmt::|yaml-cpp)")
if(MULTISTAGE_THREADS)
  find_package(TBB REQUIRED)
  list(APPEND outside TBB::tbb)
endif()
list(APPEND libraries ${outside})
list(TRANSFORM libraries REPLACE ".+" "'$<TARGET_LINKER_FILE:\\0>'")
list(JOIN libraries " " libraries)
set(headers "$<TARGET_PROPERTY:multistage_binding,INCLUDE_DIRECTORIES>")
set(headers "$<REMOVE_DUPLICATES:$<FILTER:${headers},EXCLUDE,^/usr/include$>>")
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/binding.mk CONTENT
  "PKG_CPPFLAGS = -I'$<JOIN:${headers},' -I'>'
PKG_LIBS = ${libraries} '${MINIZIP_LIBRARY}' -ldl -pthread -Wl,--exclude-libs,ALL\n")
