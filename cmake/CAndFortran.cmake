# The compiled library behind <hashgraph/hashgraph.h>, and the Fortran module over it.

add_library(hashgraph_c src/c/boundary.cpp src/c/for_fortran.cpp src/c/sharing.cpp src/c/table.cpp src/c/wide_values.cpp)
add_library(HashGraph::c ALIAS hashgraph_c)
hashgraph_own_code(hashgraph_c)
hashgraph_compile_as_one(hashgraph_c)
set_source_files_properties(src/c/table.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Installed, it gets its dependencies from HashGraphConfig.cmake, which knows the user's languages.
target_link_libraries(hashgraph_c PRIVATE $<BUILD_INTERFACE:hashgraph>)
target_include_directories(hashgraph_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(hashgraph_c SYSTEM INTERFACE "$<BUILD_INTERFACE:${MPI_CXX_INCLUDE_DIRS}>")
set(hashgraph_compiled hashgraph_c)

if(HASHGRAPH_ENABLE_FORTRAN)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    find_package(MPI QUIET COMPONENTS Fortran)
  endif()
  if(NOT MPI_Fortran_HAVE_F08_MODULE)
    message(WARNING "SKIPPED: the Fortran module needs a Fortran compiler, and MPI's mpi_f08 for it.")
  endif()
endif()
if(HASHGRAPH_ENABLE_FORTRAN AND MPI_Fortran_HAVE_F08_MODULE)
  add_library(hashgraph_fortran src/fortran/hashgraph.f90)
  add_library(HashGraph::fortran ALIAS hashgraph_fortran)
  hashgraph_own_code(hashgraph_fortran)
  set_target_properties(hashgraph_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules)
  target_link_libraries(hashgraph_fortran PUBLIC hashgraph_c MPI::MPI_Fortran)
  target_include_directories(hashgraph_fortran INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/modules>
                                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/hashgraph/fortran>)
  list(APPEND hashgraph_compiled hashgraph_fortran)
endif()

foreach(target IN LISTS hashgraph_compiled)
  string(REPLACE hashgraph_ "" name ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
                                             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
  # A parent project compiles them only if it links them.
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endforeach()
