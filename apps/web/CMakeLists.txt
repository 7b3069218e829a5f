# The build for the program compiles the module's source too, so that it is linted with the rest.
add_library(multistage_web OBJECT EXCLUDE_FROM_ALL wasm/module.cpp wasm/words.cpp)
target_link_libraries(multistage_web PUBLIC multistage_binding)
multistage_optimize_less(multistage_web)
multistage_compile_together(multistage_web module wasm/*.cpp)
if(NOT EMSCRIPTEN)
  return()
endif()

add_executable(engine)
target_link_libraries(engine PRIVATE multistage_web)
set_target_properties(engine PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/wasm/imports.js)
target_link_options(engine PRIVATE
  -O1 --no-entry "SHELL:--js-library ${CMAKE_CURRENT_SOURCE_DIR}/wasm/imports.js"
  -sMODULARIZE -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0 -sWASM_BIGINT -sASSERTIONS=0
  -sEXPORTED_FUNCTIONS=_multistage_serve,_malloc,_free
  -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=32MB -sMAXIMUM_MEMORY=1GB -sTOTAL_STACK=8MB)
# This halves the module. At -O2 emscripten would do it, but would also need a Node.js that finds
# Debian's modules.
add_custom_command(TARGET engine POST_BUILD
  COMMAND wasm-opt -O2 --strip-debug engine.wasm -o engine.wasm
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM)

# The page carries the licence of all that is compiled or bundled into it.
set(sources ${PROJECT_BINARY_DIR}/sources)
set(packages emscripten libboost-dev libfast-float-dev libhwy-dev libkissfft-dev librange-v3-dev
    nlohmann-json3-dev)
list(TRANSFORM packages REPLACE ".+" "/usr/share/doc/\\0/copyright")
file(GLOB licences ${packages} ${sources}/expat/COPYING ${sources}/fmtlib/LICENSE*
     ${sources}/yaml-cpp/LICENSE ${sources}/zlib/LICENSE)

file(GLOB page_sources CONFIGURE_DEPENDS build.ts page.* package-lock.json src/* uses/*)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/multistage.html
  COMMAND node_modules/.bin/esbuild build.ts --log-level=warning |
          node --input-type=module - ${PROJECT_BINARY_DIR} ${PROJECT_VERSION}
          ${PROJECT_SOURCE_DIR}/LICENSE ${licences} node_modules/yaml/LICENSE
  DEPENDS engine ${page_sources} ${PROJECT_SOURCE_DIR}/framework/workflow/detail/html/report.css
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} VERBATIM)
add_custom_target(page ALL DEPENDS ${PROJECT_BINARY_DIR}/multistage.html)
