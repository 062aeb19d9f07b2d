# shellcheck shell=bash
# Kokkos 3.4 for 64-bit Arm, with NEON.
# shellcheck disable=SC2154  # root comes from the calling script

# shellcheck source=scripts/lib/cross.sh
source "$root/scripts/lib/cross.sh"
toolchain=$root/cmake/toolchains/arm64-qemu.cmake

prepare() {
  need_debian_12 arm64
  prepare_cross arm64 g++-aarch64-linux-gnu ARMV81
}

run_tests() { test_cross aarch64-linux-gnu-objdump '\t(u?mul|cmeq|umin|umax|uzp1|xtn)[a-z0-9]*\tv'; }
