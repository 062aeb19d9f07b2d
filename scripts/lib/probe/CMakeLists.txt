# Names every dependency that is missing, where the project itself would stop at the first.
cmake_minimum_required(VERSION 3.21)
project(Probe CXX)

foreach(need "Kokkos" "MPI;COMPONENTS;CXX" "ZLIB" "CLI11;2" "nlohmann_json;3.9" "Catch2;3.3" "Python3;3.8")
  find_package(${need} QUIET)
  list(GET need 0 name)
  if(NOT ${name}_FOUND OR (name STREQUAL "MPI" AND NOT MPIEXEC_EXECUTABLE)
     OR (name STREQUAL "Kokkos" AND Kokkos_VERSION VERSION_LESS 3.4))
    message("MISSING ${name}")
  endif()
endforeach()
