# FindMPI gives Fortran's flags to every language of a target, and MPICH has some that C and C++ refuse. So the module links
# this copy of MPI::MPI_Fortran, which gives them to Fortran alone. A change to the original would not outlast the next
# find_package(MPI). The installed package uses this file too.

function(hashgraph_copy_mpi_for_fortran copy)
  add_library(${copy} INTERFACE IMPORTED)
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES LINK_OPTIONS)
    get_property(value TARGET MPI::MPI_Fortran PROPERTY INTERFACE_${property})
    if(property STREQUAL "COMPILE_OPTIONS")
      set(value "$<$<COMPILE_LANGUAGE:Fortran>:${value}>")
    endif()
    set_property(TARGET ${copy} PROPERTY INTERFACE_${property} "${value}")
  endforeach()
endfunction()

if(NOT TARGET HashGraph::detail_mpi_fortran)
  hashgraph_copy_mpi_for_fortran(HashGraph::detail_mpi_fortran)
endif()
