add_subdirectory(compile_errors)

# Each way of consuming meets static and shared, with and without MPI.
function(add_consumer_test way shared mpi kernels)
  string(REPLACE ";" "$<SEMICOLON>" prefixes "${CMAKE_PREFIX_PATH}")
  hashgraph_add_test(consumer.${way}.shared_${shared}.mpi_${mpi} LABELS packaging
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/check.sh ${way} ${shared} ${mpi} ${kernels} "${prefixes}$<SEMICOLON>"
            -G${CMAKE_GENERATOR} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DKokkos_DIR=${Kokkos_DIR})
endfunction()
add_consumer_test(installed OFF OFF ${HASHGRAPH_ENABLE_KERNELS})
add_consumer_test(fetched ON OFF OFF)
if(HASHGRAPH_ENABLE_MPI)
  add_consumer_test(installed ON ON OFF)
  add_consumer_test(fetched OFF ON OFF)
endif()
