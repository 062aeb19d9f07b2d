find_package(nlohmann_json 3.9 QUIET)
if(NOT TARGET hashgraph_support OR NOT nlohmann_json_FOUND)
  message(WARNING "SKIPPED: hashgraph-bench needs CLI11 2 and nlohmann_json 3.9.")
  return()
endif()

hashgraph_add_program(hashgraph-bench INSTALL
  SOURCES main.cpp measure.cpp oracle.cpp report.cpp workload.cpp contenders/algorithm_1.cpp contenders/flat_maps.cpp
          contenders/hashgraph.cpp contenders/kokkos.cpp contenders/zoltan.cpp
  LIBRARIES hashgraph_support nlohmann_json::nlohmann_json)
set(build "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>$<$<BOOL:${HASHGRAPH_NATIVE}>:, native>")
target_compile_definitions(hashgraph-bench PRIVATE "BENCH_BUILD=\"${build}\"")

function(add_peer name found)
  target_compile_definitions(hashgraph-bench PRIVATE BENCH_HAS_${name}=$<BOOL:${found}>)
  if(found)
    target_link_libraries(hashgraph-bench PRIVATE ${ARGN})
  endif()
  message(STATUS "Benchmark peer ${name}: ${found}")
endfunction()

# These peers run on CPUs only, and a GPU's compiler need not read their headers.
if(NOT Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL")
  find_package(Boost 1.81 CONFIG QUIET)
  find_package(absl QUIET)
  find_path(ZOLTAN_INCLUDE_DIR zoltan_dd.h PATH_SUFFIXES trilinos)
  find_library(ZOLTAN_LIBRARY NAMES trilinos_zoltan zoltan)
endif()
set(zoltan_found 0)
if(HASHGRAPH_ENABLE_MPI AND ZOLTAN_INCLUDE_DIR AND ZOLTAN_LIBRARY)
  set(zoltan_found 1)
  # Last, since Trilinos keeps its own Kokkos headers there.
  set_source_files_properties(contenders/zoltan.cpp PROPERTIES COMPILE_OPTIONS "-idirafter${ZOLTAN_INCLUDE_DIR}")
endif()
add_peer(BOOST "${Boost_FOUND}" Boost::headers)
add_peer(ABSEIL "${absl_FOUND}" absl::flat_hash_map)
add_peer(ZOLTAN ${zoltan_found} ${ZOLTAN_LIBRARY})
