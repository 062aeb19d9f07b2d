add_subdirectory(compile_errors)
hashgraph_add_test(gpu_choice LABELS packaging COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/gpu_choice.sh)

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

function(add_test_without_cxx language example package expected)
  find_program(MPI_${language}_COMPILER ${ARGN}${MPI_EXECUTABLE_SUFFIX} ${ARGN})
  hashgraph_add_test(consumer.${language} LABELS packaging
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/without_cxx/check.sh ${PROJECT_BINARY_DIR} ${language} ${example} ${package}
            ${MPI_${language}_COMPILER} "${expected}" ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3)
endfunction()
if(TARGET hashgraph_c)
  add_test_without_cxx(C directory.c hashgraph "${from_c_example}" mpicc)
endif()
if(TARGET hashgraph_fortran)
  add_test_without_cxx(Fortran assembly.f90 hashgraph-fortran "${from_fortran_example}" mpifort)
endif()
