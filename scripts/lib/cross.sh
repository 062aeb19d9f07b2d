# shellcheck shell=bash
# Stacks that are cross-compiled, without MPI, and run under QEMU. Each sets `toolchain`.
# shellcheck disable=SC2154  # prefix, build and the rest come from the calling script

# prepare_cross DEBIAN_ARCHITECTURE COMPILER_PACKAGE KOKKOS_ARCHITECTURE
prepare_cross() {
  apt_install cmake ninja-build xz-utils "$2" qemu-user
  once "$prefix/.kokkos" build_kokkos_package kokkos "$prefix" -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_SERIAL=ON "-DKokkos_ARCH_$3=ON" -DKokkos_ENABLE_LIBDL=OFF
  once "$prefix/.catch" unpack_catch2 "$prefix" "$1"
}

# check_vectors OBJDUMP PATTERN: each loop for 32-bit keys must hold an instruction that matches.
check_vectors() {
  local loop code
  code=$("$1" -d -C --no-show-raw-insn "$build/libhashgraph.a")
  for loop in 'murmur3<unsigned int>' 'local_hash<unsigned int>' 'match<' 'to_bins<' 'sample<' narrow 'scan<' to_slots; do
    awk -v loop="$loop" -v vector="$2" '
      />:$/ { inside = index($0, "ForBaseline::run<") && index($0, loop) }
      inside && $0 ~ vector { found = 1 }
      END { exit !found }' <<<"$code" || die "the loop $loop has no vector instruction"
  done
  say "the hot loops have vector instructions"
}

# test_cross OBJDUMP PATTERN
test_cross() {
  configure "$build" "${checking[@]}" -DCMAKE_CXX_FLAGS=-O2 -DCMAKE_TOOLCHAIN_FILE="$toolchain" \
    -DCMAKE_PREFIX_PATH="$prefix" -DHASHGRAPH_ENABLE_MPI=OFF -DHASHGRAPH_ENABLE_PROGRAMS=OFF
  compile "$build"
  check_vectors "$@"
  run_ctest "$build" -L 'core|big'
}
