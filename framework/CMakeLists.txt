find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
# Its headers alone: see core/dispatch.hpp.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
find_path(KISSFFT_INCLUDE_DIR kissfft/kissfft.hh REQUIRED)

# Headers are included as <multistage/FOLDER/FILE>, in the tree as when installed.
set(include_root ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${include_root})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/multistage SYMBOLIC)

add_library(multistage_sdk INTERFACE)
add_library(multistage::sdk ALIAS multistage_sdk)
target_include_directories(multistage_sdk INTERFACE
  $<BUILD_INTERFACE:${include_root}> $<INSTALL_INTERFACE:include>)
target_compile_features(multistage_sdk INTERFACE cxx_std_20)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(multistage_framework STATIC ${sources})
add_library(multistage::multistage ALIAS multistage_framework)
target_compile_features(multistage_framework PUBLIC cxx_std_20)
target_include_directories(multistage_framework SYSTEM PRIVATE
  ${HIGHWAY_INCLUDE_DIR} ${KISSFFT_INCLUDE_DIR})
target_link_libraries(multistage_framework
  PUBLIC multistage::sdk
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt TBB::tbb ${CMAKE_DL_LIBS})
