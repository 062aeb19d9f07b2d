# A user's project, which check.sh copies out of the checkout.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)

if(REPOSITORY)
  find_package(Kokkos REQUIRED)
  # HashGraph must use the Kokkos that its parent already has.
  set(CMAKE_DISABLE_FIND_PACKAGE_Kokkos ON)
  include(FetchContent)
  FetchContent_Declare(HashGraph GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(HashGraph)
  if(TARGET hashgraph-tests OR TARGET hashgraph-bench OR TARGET tour)
    message(FATAL_ERROR "HashGraph added its tests or programs to its parent")
  endif()
else()
  find_package(HashGraph 0.1 REQUIRED COMPONENTS ${COMPONENTS})
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE HashGraph::hashgraph $<TARGET_NAME_IF_EXISTS:HashGraph::kernels>)
