# A user's project in one language that is not C++, which check.sh copies out of the checkout.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES ${LANGUAGE})

string(TOLOWER ${LANGUAGE} component)
find_package(HashGraph REQUIRED COMPONENTS ${component})
add_executable(consumer ${SOURCE})
target_link_libraries(consumer PRIVATE HashGraph::${component})

find_package(PkgConfig REQUIRED)
pkg_check_modules(HG REQUIRED IMPORTED_TARGET ${PACKAGE})
add_executable(through-pkg-config ${SOURCE})
target_link_libraries(through-pkg-config PRIVATE PkgConfig::HG MPI::MPI_${LANGUAGE})

# A Fortran code may have a file of C, which must not get MPI's flags for Fortran.
if(LANGUAGE STREQUAL Fortran)
  enable_language(C)
  file(WRITE ${PROJECT_BINARY_DIR}/helper.c "int helper(void) { return 0; }\n")
  add_library(helper STATIC ${PROJECT_BINARY_DIR}/helper.c)
  target_compile_options(helper PRIVATE -Werror)
  target_link_libraries(helper PRIVATE HashGraph::fortran)
endif()
