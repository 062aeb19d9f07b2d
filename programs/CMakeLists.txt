# The installed programs. They use only the library's public interface.
find_package(CLI11 2 QUIET)
if(NOT CLI11_FOUND)
  message(WARNING "SKIPPED: hashgraph-kmers, hashgraph-triangles and hashgraph-bench need CLI11 2.")
  return()
endif()
add_library(hashgraph_support STATIC support/devices.cpp support/huge_pages.cpp support/job.cpp support/meter.cpp
                                     support/program.cpp)
target_include_directories(hashgraph_support PUBLIC .)
target_link_libraries(hashgraph_support PUBLIC HashGraph::hashgraph CLI11::CLI11)
hashgraph_own_code(hashgraph_support)
hashgraph_compile_as_one(hashgraph_support)

add_subdirectory(bench)

find_package(ZLIB QUIET)
if(NOT ZLIB_FOUND)
  message(WARNING "SKIPPED: hashgraph-kmers and hashgraph-triangles need zlib.")
  return()
endif()
add_library(hashgraph_readers STATIC support/byte_source.cpp support/file_parts.cpp support/text_input.cpp
                                     kmers/sequence_reader.cpp triangles/edge_reader.cpp)
target_include_directories(hashgraph_readers PUBLIC .)
target_compile_features(hashgraph_readers PUBLIC cxx_std_17)
target_link_libraries(hashgraph_readers PUBLIC ZLIB::ZLIB)
hashgraph_own_code(hashgraph_readers)
hashgraph_compile_as_one(hashgraph_readers)
if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper$")
  target_compile_options(hashgraph_readers PRIVATE --host-only)
endif()

foreach(program kmers triangles)
  hashgraph_add_program(hashgraph-${program} INSTALL SOURCES ${program}/main.cpp
                        LIBRARIES hashgraph_support hashgraph_readers)
endforeach()
