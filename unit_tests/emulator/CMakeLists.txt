# The emulator is a project of its own, since it is built by the host's compiler. It is never installed.
cmake_minimum_required(VERSION 3.21)
project(GpuEmulator LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
add_compile_options(-O3 -march=native -Wall -Wextra -Wconversion -Werror)
find_path(CUDA_HEADERS cuda_runtime_api.h HINTS ENV CUDA_HOME PATH_SUFFIXES include REQUIRED)
find_library(LZ4_LIBRARY lz4 REQUIRED)

# These two take the names of NVIDIA's libraries, and stand before them in LD_LIBRARY_PATH.
add_library(cudart SHARED
  diagnostics.cpp settings.cpp
  ptx/assemble.cpp ptx/decode.cpp ptx/join_points.cpp ptx/module.cpp ptx/share_registers.cpp ptx/tokens.cpp
  machine/bits.cpp machine/block.cpp machine/collectives.cpp machine/integers.cpp machine/load_store.cpp
  machine/memory.cpp machine/meter.cpp machine/races.cpp machine/reals.cpp
  runtime/device.cpp runtime/device_calls.cpp runtime/fat_binary.cpp runtime/launch_calls.cpp runtime/memory_calls.cpp)
target_include_directories(cudart SYSTEM PUBLIC ${CUDA_HEADERS})
target_link_libraries(cudart PRIVATE ${LZ4_LIBRARY})
target_link_options(cudart PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/runtime/exports.map)
set_target_properties(cudart PROPERTIES SOVERSION 11.0 INTERPROCEDURAL_OPTIMIZATION ON)

add_library(cuda SHARED runtime/driver_calls.cpp)
target_link_libraries(cuda PRIVATE cudart)
set_target_properties(cuda PROPERTIES SOVERSION 1)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(MPI_CXX_FOUND)
  add_library(cuda_aware_mpi SHARED cuda_aware_mpi.cpp)
  target_link_libraries(cuda_aware_mpi PRIVATE cudart MPI::MPI_CXX)
endif()
