# shellcheck shell=bash
# Kokkos 3.4 for the AC922's POWER9, with VSX.
# shellcheck disable=SC2154  # root comes from the calling script

# shellcheck source=scripts/lib/cross.sh
source "$root/scripts/lib/cross.sh"
toolchain=$root/cmake/toolchains/power9-qemu.cmake

prepare() {
  need_debian_12 power9
  prepare_cross ppc64el g++-powerpc64le-linux-gnu POWER9
}

run_tests() { test_cross powerpc64le-linux-gnu-objdump '\tv(mul|cmp|min|max|pk)'; }
