# shellcheck shell=bash
# Kokkos 3.4 cross-compiled for the AC922's POWER9, without MPI, and run under QEMU.
# shellcheck disable=SC2154  # prefix and root come from the calling script

toolchain=$root/cmake/toolchains/power9-qemu.cmake

prepare() {
  need_debian_12 power9
  apt_install cmake ninja-build xz-utils g++-powerpc64le-linux-gnu qemu-user
  once "$prefix/.kokkos" build_kokkos_package kokkos "$prefix" -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON -DKokkos_ARCH_POWER9=ON -DKokkos_ENABLE_LIBDL=OFF
  once "$prefix/.catch" unpack_catch2 "$prefix" ppc64el
}

run_tests() {
  configure "$build" "${checking[@]}" -DCMAKE_CXX_FLAGS=-O2 -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DCMAKE_PREFIX_PATH="$prefix" -DHASHGRAPH_ENABLE_MPI=OFF -DHASHGRAPH_ENABLE_PROGRAMS=OFF
  compile "$build"
  run_ctest "$build" -L 'core|big'
}
