# Compiler settings for everything built in this tree. None of them reaches a consumer.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno -fno-semantic-interposition)
if(MULTISTAGE_WERROR)
  add_compile_options(-Werror)
endif()
if(MULTISTAGE_SANITIZE)
  add_compile_options(-fsanitize=${MULTISTAGE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${MULTISTAGE_SANITIZE})
endif()
if(MULTISTAGE_SANITIZE STREQUAL thread)
  include_directories(BEFORE ${PROJECT_SOURCE_DIR}/tests/tsan)
endif()
