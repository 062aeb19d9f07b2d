# Builds `target`, and wants `count` diagnostics in all, each of this `kind` and with this `message`.
execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${CMAKE_COMMAND} --build ${build} --target ${target}
                OUTPUT_VARIABLE output ERROR_VARIABLE output RESULT_VARIABLE failed)
string(REGEX MATCHALL ": (error|warning): " all "${output}")
string(REGEX REPLACE "[][;]" "" words "${output}")
string(REGEX MATCHALL ": ${kind}: [^\n]*hashgraph: ${message}" ours "${words}")
list(LENGTH all all)
list(LENGTH ours ours)
if(NOT all EQUAL count OR NOT ours EQUAL count OR (failed AND kind STREQUAL warning))
  message(FATAL_ERROR "Wanted ${count} of '${kind}: ${message}', but got ${ours} among ${all}:\n${output}")
endif()
