# The compiled library behind <hashgraph/hashgraph.h>, and the Fortran module over it.

add_library(hashgraph_c src/c/any_table.cpp src/c/boundary.cpp src/c/sharing.cpp src/c/table.cpp src/c/transfers.cpp
                        src/c/wide_values.cpp)
add_library(HashGraph::c ALIAS hashgraph_c)
hashgraph_own_code(hashgraph_c)
hashgraph_compile_as_one(hashgraph_c)
set_source_files_properties(src/c/any_table.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The loops that gain from -O3 are in the core's src/host/. Here it would only lengthen the build.
target_compile_options(hashgraph_c PRIVATE "$<$<AND:$<CXX_COMPILER_ID:GNU,Clang>,$<CONFIG:Release>>:-O2>")
# Installed, it gets its dependencies from HashGraphConfig.cmake, which knows the user's languages.
target_link_libraries(hashgraph_c PRIVATE $<BUILD_INTERFACE:hashgraph>)
target_include_directories(hashgraph_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(hashgraph_c SYSTEM INTERFACE "$<BUILD_INTERFACE:${MPI_CXX_INCLUDE_DIRS}>")
set(hashgraph_compiled hashgraph_c)

# One file with Kokkos in it, for languages that load a library as they run.
if(HASHGRAPH_SHARED_C)
  add_library(hashgraph_shared SHARED $<TARGET_OBJECTS:hashgraph_c>)
  target_link_libraries(hashgraph_shared PRIVATE hashgraph)
  # PETSc or Trilinos may load another Kokkos. If ours were exported, both would destroy the same globals at exit.
  if(CMAKE_SYSTEM_NAME STREQUAL Linux AND TARGET Kokkos::kokkoscore)
    get_target_property(hashgraph_kokkos_type Kokkos::kokkoscore TYPE)
  endif()
  if(hashgraph_kokkos_type STREQUAL STATIC_LIBRARY)
    target_link_options(hashgraph_shared PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/c_interface.map)
  endif()
  set_target_properties(hashgraph_shared PROPERTIES INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS hashgraph_shared)
endif()

if(HASHGRAPH_ENABLE_FORTRAN)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    find_package(MPI QUIET COMPONENTS Fortran)
  endif()
  if(NOT MPI_Fortran_HAVE_F08_MODULE)
    message(WARNING "SKIPPED: the Fortran module needs a Fortran compiler, and MPI's mpi_f08 for it.")
  else()
    include(CheckSourceCompiles)
    check_source_compiles(Fortran [[
      module probe
      contains
        subroutine any_array(array) bind(c)
          type(*), optional :: array(..)
          if (rank(array) > 0) print *, size(array), is_contiguous(array)
        end subroutine
      end module
      end]] HASHGRAPH_FORTRAN_HAS_ASSUMED_RANK SRC_EXT f90)
    if(NOT HASHGRAPH_FORTRAN_HAS_ASSUMED_RANK)
      message(WARNING "SKIPPED: the Fortran module needs a compiler with the assumed types and ranks of Fortran 2018.")
    endif()
  endif()
endif()
if(HASHGRAPH_ENABLE_FORTRAN AND MPI_Fortran_HAVE_F08_MODULE AND HASHGRAPH_FORTRAN_HAS_ASSUMED_RANK)
  add_library(hashgraph_fortran src/fortran/arguments.cpp src/fortran/arguments.f90 src/fortran/hashgraph.f90)
  target_compile_features(hashgraph_fortran PRIVATE cxx_std_17)
  target_compile_definitions(hashgraph_fortran PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  # Each Fortran compiler has its own, which the C++ compiler need not know of.
  get_filename_component(fortran_programs ${CMAKE_Fortran_COMPILER} DIRECTORY)
  find_file(HASHGRAPH_FORTRAN_BINDING ISO_Fortran_binding.h NO_DEFAULT_PATH PATH_SUFFIXES . include ../include ../include/flang
            PATHS ${CMAKE_Fortran_IMPLICIT_INCLUDE_DIRECTORIES} ${CMAKE_Fortran_IMPLICIT_LINK_DIRECTORIES} ${fortran_programs})
  if(HASHGRAPH_FORTRAN_BINDING)
    set_source_files_properties(src/fortran/arguments.cpp PROPERTIES COMPILE_DEFINITIONS
                                HASHGRAPH_FORTRAN_BINDING="${HASHGRAPH_FORTRAN_BINDING}")
  else()
    message(WARNING "SKIPPED: the Fortran module checks kinds only if HASHGRAPH_FORTRAN_BINDING names the compiler's "
                    "ISO_Fortran_binding.h. It still checks lengths.")
  endif()
  add_library(HashGraph::fortran ALIAS hashgraph_fortran)
  hashgraph_own_code(hashgraph_fortran)
  set_target_properties(hashgraph_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules)
  include(cmake/MpiForFortran.cmake)
  target_link_libraries(hashgraph_fortran PUBLIC hashgraph_c HashGraph::detail_mpi_fortran)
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
