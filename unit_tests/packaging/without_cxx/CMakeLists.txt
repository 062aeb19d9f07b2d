# A user's project in C or Fortran, without C++, which check.sh copies out of the checkout.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES ${LANGUAGE})

# Flags that only gfortran takes, as MPICH has some and Open MPI none.
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  set(MPI_Fortran_COMPILE_OPTIONS -fdollar-ok -fcray-pointer)
endif()

string(TOLOWER ${LANGUAGE} component)
find_package(HashGraph REQUIRED COMPONENTS ${component})
add_executable(consumer ${SOURCE})
target_link_libraries(consumer PRIVATE HashGraph::${component})

find_package(PkgConfig REQUIRED)
pkg_check_modules(HG REQUIRED IMPORTED_TARGET ${PACKAGE})
add_executable(through-pkg-config ${SOURCE})
target_link_libraries(through-pkg-config PRIVATE PkgConfig::HG MPI::MPI_${LANGUAGE})

# In a target of two languages Fortran must get those flags and C must not, even if the user looks for MPI again.
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  enable_language(C)
  find_package(MPI REQUIRED COMPONENTS Fortran)
  file(WRITE ${PROJECT_BINARY_DIR}/needs_flags.f90 "subroutine needs_flags\n  pointer (address, with$dollar)\nend\n")
  file(WRITE ${PROJECT_BINARY_DIR}/refuses_flags.c "int refuses_flags(void) { return 0; }\n")
  add_library(mixed STATIC ${PROJECT_BINARY_DIR}/needs_flags.f90 ${PROJECT_BINARY_DIR}/refuses_flags.c)
  target_compile_options(mixed PRIVATE $<$<COMPILE_LANGUAGE:C>:-Werror>)
  target_link_libraries(mixed PRIVATE HashGraph::fortran)
endif()
