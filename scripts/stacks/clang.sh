# shellcheck shell=bash
# Clang 14 and Kokkos 3.4 with its bounds checks on: everything on OpenMP, and the library on the Threads back end.
# shellcheck disable=SC2154  # prefix, build and the rest come from the calling script

unset Kokkos_ROOT # which CMake would prefer to this stack's

prepare() {
  local back_end
  need_debian_12 clang
  install_native_packages clang-14 libomp-14-dev qemu-user jellyfish libmetis-doc
  for back_end in OPENMP PTHREAD; do
    once "$prefix/$back_end/.kokkos" build_kokkos_package kokkos "$prefix/$back_end" -DCMAKE_CXX_COMPILER=clang++-14 \
      "-DKokkos_ENABLE_$back_end=ON" -DKokkos_ENABLE_SERIAL=ON -DKokkos_ENABLE_DEBUG_BOUNDS_CHECK=ON
  done
  once "$prefix/.kernels" build_kokkos_package kokkos-kernels "$prefix/OPENMP" -DCMAKE_CXX_COMPILER=clang++-14 \
    -DKokkosKernels_ADD_DEFAULT_ETI=OFF
  once "$prefix/.catch" unpack_catch2 "$prefix" "$(dpkg --print-architecture)"
}

# build_for BACK_END CMAKE_ARGUMENT...
build_for() {
  local back_end=$1
  shift
  configure "$build/$back_end" "${checking[@]}" -DCMAKE_PREFIX_PATH="$prefix/$back_end;$prefix" -DCMAKE_CXX_FLAGS=-O1 \
    -DCMAKE_CXX_COMPILER=clang++-14 -DCMAKE_C_COMPILER=clang-14 -DMPI_EXECUTABLE_SUFFIX=.openmpi "$@"
  compile "$build/$back_end"
}

run_tests() {
  build_for OPENMP -DHASHGRAPH_ENABLE_KERNELS=ON
  run_ctest "$build/OPENMP" -LE 'more|packaging'
  build_for PTHREAD -DHASHGRAPH_ENABLE_PROGRAMS=OFF -DHASHGRAPH_ENABLE_C=OFF
  run_ctest "$build/PTHREAD" -L core
}
