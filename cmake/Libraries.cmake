# Names at once all the libraries that are missing, and how to install them.

set(missing_libraries "")

# multistage_need(NAME HEADER DEBIAN_PACKAGE): a library is there if its header is, or if the user
# has said where its CMake package lies.
function(multistage_need name header package)
  find_path(MULTISTAGE_HEADER_OF_${name} ${header})
  mark_as_advanced(MULTISTAGE_HEADER_OF_${name})
  if(NOT ${name}_DIR AND NOT ${name}_ROOT AND NOT MULTISTAGE_HEADER_OF_${name})
    set(missing_libraries ${missing_libraries} ${package} PARENT_SCOPE)
  endif()
endfunction()

multistage_need(Boost boost/version.hpp libboost-dev)
multistage_need(CLI11 CLI/CLI.hpp libcli11-dev)
multistage_need(expat expat.h libexpat1-dev)
multistage_need(fmt fmt/format.h libfmt-dev)
multistage_need(hwy hwy/highway.h libhwy-dev)
multistage_need(kissfft kissfft/kissfft.hh libkissfft-dev)
multistage_need(minizip minizip/unzip.h libminizip-dev)
multistage_need(nlohmann_json nlohmann/json.hpp nlohmann-json3-dev)
multistage_need(yaml-cpp yaml-cpp/yaml.h libyaml-cpp-dev)
multistage_need(ZLIB zlib.h zlib1g-dev)
if(MULTISTAGE_THREADS)
  multistage_need(TBB tbb/parallel_for.h libtbb-dev)
endif()

if(missing_libraries)
  list(JOIN missing_libraries " " missing_libraries)
  message(FATAL_ERROR "multistage needs libraries that are not installed. On Debian or Ubuntu, run\n"
    "  sudo apt-get install ${missing_libraries}\n"
    "Elsewhere, install their equivalents, with their headers.")
endif()
