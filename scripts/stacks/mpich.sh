# shellcheck shell=bash
# The default stack with MPICH in place of Open MPI.
# shellcheck disable=SC2154  # build, root and the rest come from the calling script

# shellcheck source=scripts/stacks/openmp.sh
source "$root/scripts/stacks/openmp.sh"

run_tests() {
  need_debian_12 mpich
  apt_install mpich libmpich-dev
  configure_default "${checking[@]}" -DCMAKE_CXX_FLAGS=-O1 -DMPI_EXECUTABLE_SUFFIX=.mpich -DHASHGRAPH_ENABLE_PROGRAMS=OFF
  compile "$build"
  # MPICH spins while it waits, so on more ranks than cores the library's tests take minutes.
  run_ctest "$build" -j 1 -R '\.r[12]\.t1$|^consumer\.(C|Fortran)\.'
}
