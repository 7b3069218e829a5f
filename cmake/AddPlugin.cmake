# multistage_add_plugin(NAME SOURCE...): a family of distributions in C or C++, built as NAME.so.
function(multistage_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE multistage::sdk m)
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".so")
  multistage_compile_as_plugin(${name})
endfunction()

function(multistage_compile_as_plugin target)
  # Lets a choice between two values become vector code. No result changes.
  target_compile_options(${target} PRIVATE -fno-trapping-math)
  # Visible symbols would be shared with other plugins, which may come from another SDK release.
  set_target_properties(${target} PROPERTIES
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
