# Single files to copy from. None is installed.
hashgraph_add_program(tour SOURCES tour.cpp)
if(HASHGRAPH_ENABLE_MPI)
  foreach(example quickstart mesh_directory distributed_join poisson)
    hashgraph_add_program(${example} SOURCES ${example}.cpp)
  endforeach()
endif()
