# multistage_add_plugin(NAME SOURCE...): a family of distributions in C or C++, built as NAME.so.
function(multistage_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE multistage::sdk m)
  # Lets a choice between two values become vector code. No result changes.
  target_compile_options(${name} PRIVATE -fno-trapping-math)
  # Visible symbols would be shared with other plugins, which may come from another SDK release.
  set_target_properties(${name} PROPERTIES
    PREFIX "" SUFFIX ".so"
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
