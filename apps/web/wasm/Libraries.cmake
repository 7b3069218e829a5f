# The compiler settings and the libraries for WebAssembly. Those that are only headers are the
# system's own. The others are compiled here, from Debian's sources.

# Each of these is in every current browser.
add_compile_options(-fwasm-exceptions -msimd128 -sSUPPORT_LONGJMP=0)
add_link_options(-fwasm-exceptions -msimd128 -sSUPPORT_LONGJMP=0)
# WebAssembly has no hardware for long double, in which Boost would otherwise work.
add_compile_definitions(BOOST_MATH_PROMOTE_DOUBLE_POLICY=false)

# The system's whole include folder would hide the C library of WebAssembly, so links lead into it.
set(headers ${PROJECT_BINARY_DIR}/libraries)
file(MAKE_DIRECTORY ${headers})
foreach(name boost concepts fast_float hwy kissfft meta nlohmann range std)
  find_file(MULTISTAGE_HEADERS_OF_${name} ${name} PATHS /usr/include /usr/local/include
            REQUIRED NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  file(CREATE_LINK ${MULTISTAGE_HEADERS_OF_${name}} ${headers}/${name} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${headers})
set(HIGHWAY_INCLUDE_DIR ${headers})
set(KISSFFT_INCLUDE_DIR ${headers})

set(sources ${PROJECT_BINARY_DIR}/sources)
execute_process(COMMAND ${CMAKE_CURRENT_LIST_DIR}/sources.sh ${sources} expat fmtlib yaml-cpp zlib
                COMMAND_ERROR_IS_FATAL ANY)

# multistage_compile_library(NAME HEADER_FOLDER SOURCE...)
function(multistage_compile_library name folder)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} SYSTEM PUBLIC ${folder})
  target_compile_options(${name} PRIVATE -w)
endfunction()

multistage_compile_library(fmt ${sources}/fmtlib/include ${sources}/fmtlib/src/format.cc)

file(GLOB files ${sources}/yaml-cpp/src/*.cpp)
multistage_compile_library(yaml-cpp ${sources}/yaml-cpp/include ${files})
target_compile_definitions(yaml-cpp PUBLIC YAML_CPP_STATIC_DEFINE)
set_target_properties(yaml-cpp PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

set(files xmlparse xmlrole xmltok)
list(TRANSFORM files REPLACE ".+" "${sources}/expat/expat/lib/\\0.c")
multistage_compile_library(expat ${sources}/expat/expat/lib ${files})
file(CONFIGURE OUTPUT ${headers}/expat_config.h CONTENT "#define BYTEORDER 1234
#define XML_CONTEXT_BYTES 1024
#define XML_DEV_URANDOM 1
#define XML_DTD 1
#define XML_GE 1
#define XML_NS 1\n")

# Of zlib, only what unpacks.
set(files adler32 crc32 inffast inflate inftrees zutil contrib/minizip/ioapi contrib/minizip/unzip)
list(TRANSFORM files REPLACE ".+" "${sources}/zlib/\\0.c")
multistage_compile_library(minizip ${sources}/zlib ${files})
set(MINIZIP_INCLUDE_DIR ${sources}/zlib/contrib ${sources}/zlib)
set(MINIZIP_LIBRARY minizip)

add_library(fmt::fmt ALIAS fmt)
add_library(EXPAT::EXPAT ALIAS expat)
foreach(target Boost::headers Iconv::Iconv nlohmann_json::nlohmann_json Threads::Threads)
  add_library(${target} INTERFACE IMPORTED)
endforeach()
# find_package then takes each as found.
foreach(package boost expat fmt iconv nlohmann_json threads yaml-cpp)
  file(CONFIGURE OUTPUT ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${package}-config.cmake CONTENT "")
  file(CONFIGURE OUTPUT ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${package}-config-version.cmake
       CONTENT "set(PACKAGE_VERSION_COMPATIBLE TRUE)")
endforeach()

add_compile_options(
  "$<$<COMPILE_LANGUAGE:CXX>:SHELL:-include ${CMAKE_CURRENT_LIST_DIR}/standard_library.hpp>")
