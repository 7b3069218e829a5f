find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
# Its headers alone: see core/detail/dispatch.hpp.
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

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^workflow/|/scheduler_[a-z]+\\.cpp$|loader\\.cpp$")
add_library(multistage_framework STATIC ${sources})
add_library(multistage::multistage ALIAS multistage_framework)
target_compile_features(multistage_framework PUBLIC cxx_std_20)
target_include_directories(multistage_framework SYSTEM PRIVATE
  ${HIGHWAY_INCLUDE_DIR} ${KISSFFT_INCLUDE_DIR})
target_link_libraries(multistage_framework
  PUBLIC multistage::sdk
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt Threads::Threads)
set_property(SOURCE core/version.cpp PROPERTY
  COMPILE_DEFINITIONS MULTISTAGE_VERSION="${PROJECT_VERSION}")

# Each option chooses one file, and changes no other.
if(MULTISTAGE_SANITIZE STREQUAL thread)
  set(scheduler ../tests/tsan/scheduler.cpp)
elseif(MULTISTAGE_THREADS)
  find_package(TBB REQUIRED)
  target_link_libraries(multistage_framework PRIVATE TBB::tbb)
  set(scheduler core/detail/scheduler_tbb.cpp)
else()
  set(scheduler core/detail/scheduler_serial.cpp)
endif()
if(MULTISTAGE_LOADER)
  target_link_libraries(multistage_framework PRIVATE ${CMAKE_DL_LIBS})
  set(loader plugin/detail/loader.cpp)
else()
  set(loader plugin/detail/no_loader.cpp)
endif()
target_sources(multistage_framework PRIVATE ${scheduler} ${loader})

multistage_compile_together(multistage_framework model core/*.cpp model/*.cpp)
multistage_compile_together(multistage_framework plugin plugin/*.cpp)
multistage_compile_together(multistage_framework policy asymptotic/*.cpp policy/*.cpp)
multistage_compile_together(multistage_framework evaluate evaluate/*.cpp)
multistage_compile_together(multistage_framework simulate simulate/*.cpp)
multistage_compile_together(multistage_framework design design/*.cpp)
multistage_compile_together(multistage_framework iteration design/detail/policy_iteration/*.cpp)
multistage_compile_together(multistage_framework induction design/detail/backward_induction/*.cpp)
multistage_compile_together(multistage_framework looks design/detail/looks/*.cpp)
multistage_compile_together(multistage_framework targets design/detail/targets/*.cpp)
multistage_compile_together(multistage_framework inference inference/*.cpp reduction/*.cpp)
# Highway compiles each of the first three several times over, by having it include itself.
set_source_files_properties(
  core/random_stream.cpp core/detail/vector_math.cpp simulate/detail/kernels.cpp
  ${scheduler} ${loader} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
