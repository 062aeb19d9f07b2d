if(Kokkos_DEVICES MATCHES "CUDA" AND TARGET hashgraph_contenders)
  hashgraph_add_program(hashgraph-gpu-costs SOURCES gpu_costs.cpp LIBRARIES hashgraph_contenders)
endif()
