# Tests that run the compiler: mistakes get readable errors.

function(add_compile_test target)
  add_library(${target} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${target} PRIVATE HashGraph::hashgraph $<TARGET_NAME_IF_EXISTS:HashGraph::kernels>)
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME compile.${target} COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target ${target})
  set_tests_properties(compile.${target} PROPERTIES LABELS packaging RESOURCE_LOCK build_tree TIMEOUT 900)
endfunction()

function(add_mistake macro message)
  string(TOLOWER ${macro} target)
  add_compile_test(${target} cases.cpp)
  target_compile_definitions(${target} PRIVATE ${macro})
  # Compilers also quote the source, so the message must follow the word for a failed assertion.
  set_tests_properties(compile.${target} PROPERTIES PASS_REGULAR_EXPRESSION "failed[^\n]*hashgraph: ${message}")
endfunction()

add_compile_test(control cases.cpp)
add_mistake(PADDED_KEY "this key type has padding")
add_mistake(WRONG_SPACE "this view is in a memory space that the execution space cannot access")
add_mistake(FIND_WITHOUT_VALUES "find needs a table with values")
