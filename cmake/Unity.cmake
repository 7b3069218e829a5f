# Most of the time of compiling a small file goes to its headers, so files are compiled in groups.
# Names at file scope must therefore differ within a group; the compiler says if they do not.

# multistage_compile_together(TARGET GROUP PATTERN...): the target's sources that match, from the
# current folder and in any below it, become one translation unit. Any other is compiled alone.
function(multistage_compile_together target group)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MULTISTAGE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
