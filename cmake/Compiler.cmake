# Compiler settings for everything built in this tree. None of them reaches a consumer.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno)
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  add_compile_options(-fno-semantic-interposition)
endif()
if(MULTISTAGE_WERROR)
  add_compile_options(-Werror)
endif()
if(MULTISTAGE_SANITIZE)
  add_compile_options(-fsanitize=${MULTISTAGE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${MULTISTAGE_SANITIZE})
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # It raises the first falsely inside std::string, and with the second tells of a change in GCC 4.6.
  add_compile_options(-Wno-restrict -Wno-psabi)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # It then collects its garbage only past a gigabyte, which saves time on every group of files.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:--param=ggc-min-heapsize=1048576>)
endif()

# multistage_optimize_less(TARGET): for code that runs once, on a little text, so that quick to
# compile matters more than quick to run.
function(multistage_optimize_less target)
  target_compile_options(${target} PRIVATE
    $<$<CONFIG:Release>:-O1> $<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once>)
endfunction()
