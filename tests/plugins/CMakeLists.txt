multistage_add_tests(plugins)
add_dependencies(plugins_tests multistage)
target_compile_definitions(plugins_tests PRIVATE FIXTURES="${CMAKE_CURRENT_BINARY_DIR}")

# One library for each fault that fixtures/faulty.c can have.
foreach(fault none no_entry newer_abi no_sampler unresolved nan_density)
  string(TOUPPER ${fault} macro)
  multistage_add_plugin(fixture_${fault} fixtures/faulty.c)
  target_compile_definitions(fixture_${fault} PRIVATE FAULT_${macro})
  set_target_properties(fixture_${fault} PROPERTIES OUTPUT_NAME ${fault} C_STANDARD 99 C_EXTENSIONS OFF)
  target_link_options(fixture_${fault} PRIVATE LINKER:--no-as-needed) # So that it needs libc.
  add_dependencies(plugins_tests fixture_${fault})
endforeach()
