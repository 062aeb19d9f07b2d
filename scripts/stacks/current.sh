# shellcheck shell=bash
# Debian unstable in a root of its own: Kokkos 5 (OpenMP), and Kokkos and Kokkos Kernels 4.5 (Serial).
# shellcheck disable=SC2154  # build, root and the rest come from the calling script

prefix=$cache/current
sid=$prefix/root

bootstrap_root() {
  local mirror setting options=()
  mirror=$(debian_mirror)
  while read -r setting; do
    options+=("--aptopt=$setting")
  done < <(apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date)
  say "making a root of Debian unstable in $sid"
  as_root rm -rf --one-file-system "$sid"
  quietly as_root mmdebstrap --variant=apt "${options[@]}" \
    --include=g++,cmake,ninja-build,libkokkos-dev,libopenmpi-dev,openmpi-bin,libcatch2-dev \
    --include=libmurmurhash-dev,libblas3,liblapack3 sid "$sid" "$mirror" || return "$unavailable"
  # Debian's CMake files name two archives that its package lacks; nothing in them is needed.
  for archive in libkokkosalgorithms.a libkokkossimd.a; do
    archive=$sid/usr/lib/$(gcc -print-multiarch)/$archive
    [ -e "$archive" ] || printf '!<arch>\n' | as_root tee "$archive" >/dev/null
  done
}

unpack_kokkos_4() {
  local library shims
  unpack_packages sid "$(dpkg --print-architecture)" "$prefix/kokkos4" libtrilinos-kokkos{,-kernels}-{dev,16.1}
  # Kokkos Kernels' CMake files look for Trilinos' wrappers of these two.
  shims=$(dirname "$(find "$prefix/kokkos4" -name KokkosKernelsConfig.cmake)")/../trilinos_external_packages
  for library in BLAS LAPACK; do
    mkdir -p "$shims/$library"
    echo "add_library($library::all_libs INTERFACE IMPORTED)" >"$shims/$library/${library}Config.cmake"
  done
}

prepare() {
  need_debian_12 current
  apt_install mmdebstrap gcc
  once "$prefix/.root" bootstrap_root
  once "$prefix/.kokkos4" unpack_kokkos_4
}

test_inside_root() {
  configure "$build/kokkos5" "${checking[@]}" -DHASHGRAPH_ENABLE_PROGRAMS=OFF -DHASHGRAPH_ENABLE_FORTRAN=OFF \
    -DCMAKE_CXX_FLAGS="-Werror=deprecated-declarations"
  compile "$build/kokkos5"
  run_ctest "$build/kokkos5" -L core
  # This build also runs the portable twins of the processor's instructions.
  configure "$build/kokkos4" "${checking[@]}" -DHASHGRAPH_ENABLE_PROGRAMS=OFF -DHASHGRAPH_ENABLE_KERNELS=ON -DHASHGRAPH_ENABLE_C=OFF \
    -DCMAKE_PREFIX_PATH="$prefix/kokkos4/usr" -DCMAKE_CXX_FLAGS="-Werror=deprecated-declarations -DHASHGRAPH_PORTABLE_CPU"
  compile "$build/kokkos4"
  LD_LIBRARY_PATH=$prefix/kokkos4/usr/lib/$(gcc -print-multiarch) run_ctest "$build/kokkos4" -L core
}

run_tests() {
  mkdir -p "$build"
  as_root unshare --mount "$root/scripts/lib/enter_root.sh" "$sid" "$(id -u):$(id -g)" "$root" "$cache"
}
