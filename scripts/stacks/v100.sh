# shellcheck shell=bash
# Kokkos and Kokkos Kernels 3.4 with CUDA 11.8, the last of Debian 12, or the CUDA Kokkos in Kokkos_ROOT. It runs on this
# machine's GPU if it can, and else in the emulator, as code for the V100.
# HASHGRAPH_EMULATE=1 ignores the GPU, and HASHGRAPH_PORTABLE_GPU=1 builds the portable twin.
# shellcheck disable=SC2154  # prefix, build and root come from the calling script

own_kokkos=$(cuda_kokkos "${Kokkos_ROOT:-}")
gpu=
[ -n "${HASHGRAPH_EMULATE:-}" ] || gpu=$(capability_of_gpu)
emulator=$root/build/emulator
debian_toolkit=$cache/v100/cuda
catch2=$cache/v100/catch2

# A build directory cannot change its Kokkos or its flags.
if [ -n "$own_kokkos" ]; then
  prefix=$own_kokkos
  build+=-$(cksum <<<"$prefix" | cut -d' ' -f1)
  capability=$(capability_of_kokkos "$prefix")
  toolkit=$(toolkit_of_kokkos "$prefix")
  [ -n "$toolkit" ] || die "the Kokkos in $prefix needs the nvcc that built it; put that on the PATH"
  prefixes=$prefix
  mpi_choice=()
else
  [ -z "${Kokkos_ROOT:-}" ] || say "Kokkos_ROOT holds no Kokkos for CUDA, so this stack takes its own"
  unset Kokkos_ROOT
  architecture=$(architecture_for "$gpu")
  architecture=${architecture:-VOLTA70}
  capability=${architecture: -2}
  toolkit=$debian_toolkit
  [ "$capability" = 70 ] || prefix+=/sm_$capability build+=-sm_$capability
  prefixes="$prefix;$catch2"
  mpi_choice=(-DMPI_EXECUTABLE_SUFFIX=.openmpi)
fi
[ -z "${HASHGRAPH_PORTABLE_GPU:-}" ] || build+=-portable

export PATH=$toolkit/bin:$PATH CUDA_HOME=$toolkit CUDA_ROOT=$toolkit CUDAToolkit_ROOT=$toolkit
[ "$toolkit" != "$debian_toolkit" ] || export NVCC_WRAPPER_DEFAULT_COMPILER=g++-11
# The emulator can stand in only for a shared runtime.
export NVCC_APPEND_FLAGS="-cudart shared -Werror cross-execution-space-call -Xptxas --warn-on-spills"
# With the compiler and the GPU that the kernels are tuned for, a spill fails the build.
if [ "$toolkit" = "$debian_toolkit" ] && [ "$capability" = 70 ] && [ -z "${HASHGRAPH_PORTABLE_GPU:-}" ]; then
  NVCC_APPEND_FLAGS+=,--warning-as-error
fi

has_gpu() { code_runs_on "$capability" "$gpu"; }

# Installing these packages would pull in a driver, so they are laid out as a toolkit by hand.
unpack_toolkit() {
  local usr=$toolkit/packages/usr libraries
  rm -rf "$toolkit"
  unpack_packages bookworm "$(dpkg --print-architecture)" "$toolkit/packages" \
    nvidia-cuda-toolkit nvidia-cuda-dev libcudart11.0 libnvvm4
  libraries=$usr/lib/$(gcc -print-multiarch)
  mkdir -p "$toolkit/bin" "$toolkit/nvvm"
  cp -a "$usr"/bin/{ptxas,fatbinary,nvlink,cudafe++,cuobjdump,nvdisasm,bin2c} "$toolkit/bin"
  cp -a "$usr"/lib/nvidia-cuda-toolkit/bin/{nvcc,cicc,crt} "$toolkit/bin"
  ln -s "$usr/include" "$toolkit/include"
  ln -s "$libraries" "$toolkit/lib64"
  ln -s "$usr/lib/nvidia-cuda-toolkit/libdevice" "$toolkit/nvvm/libdevice"
  cat >"$toolkit/bin/nvcc.profile" <<'PROFILE'
TOP = $(_HERE_)/..
NVVMIR_LIBRARY_DIR = $(TOP)/nvvm/libdevice
LD_LIBRARY_PATH += $(TOP)/lib64:
PATH += $(_HERE_):
INCLUDES += "-I$(TOP)/include" $(_SPACE_)
LIBRARIES =+ $(_SPACE_) "-L$(TOP)/lib64/stubs" "-L$(TOP)/lib64"
PROFILE
}

prepare_own_kokkos() {
  say "installing nothing, and using the Kokkos for sm_$capability in $prefix, with the CUDA in $toolkit"
  if ! has_gpu && ! { [ "$capability" = 70 ] && [[ $(nvcc --version) == *'release 11.'* ]]; }; then
    die "${gpu:+the GPU here is sm_$gpu, so }no GPU here runs that Kokkos, and the emulator needs one built by CUDA 11 for VOLTA70"
  fi
  require_needs 'ZLIB CLI11 nlohmann_json Catch2 Python3' -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_COMPILER="$(cuda_compiler)"
}

prepare_debian_kokkos() {
  local compiler=-DCMAKE_CXX_COMPILER=$kokkos_sources/kokkos/bin/nvcc_wrapper
  need_debian_12 v100
  install_native_packages g++-11 liblz4-dev
  once "$cache/v100/.toolkit" unpack_toolkit
  once "$toolkit/.cub" unpack_packages bookworm "$(dpkg --print-architecture)" "$toolkit/packages" libcub-dev libthrust-dev
  once "$prefix/.kokkos" build_kokkos_package kokkos "$prefix" "$compiler" -DKokkos_ENABLE_SERIAL=ON \
    -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_$architecture=ON"
  once "$prefix/.kernels" build_kokkos_package kokkos-kernels "$prefix" "$compiler" -DKokkosKernels_ADD_DEFAULT_ETI=OFF \
    -DKokkosKernels_ENABLE_TPL_{CUBLAS,CUSPARSE}=OFF
  once "$catch2/.catch" unpack_catch2 "$catch2" "$(dpkg --print-architecture)"
}

prepare() {
  if [ -n "$own_kokkos" ]; then prepare_own_kokkos; else prepare_debian_kokkos; fi
}

# Builds the emulator, and makes later commands load it in place of CUDA's libraries.
use_emulator() {
  quietly cmake -S "$root/unit_tests/emulator" -B "$emulator" -G Ninja -DCMAKE_CXX_COMPILER=g++ "${mpi_choice[@]}"
  quietly cmake --build "$emulator" -j "$jobs"
  export LD_LIBRARY_PATH=$emulator${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

configure_v100() {
  local emulator_dir=$emulator kernels=ON warnings=()
  ! has_gpu || emulator_dir=
  if [ -z "$(find "$prefix" -name KokkosKernelsConfig.cmake)" ]; then
    say "SKIPPED: the tests of as_graph and as_matrix need Kokkos Kernels in $prefix"
    kernels=OFF
  fi
  [ "$toolkit" = "$debian_toolkit" ] || warnings=(-DHASHGRAPH_WARNINGS_AS_ERRORS=OFF)
  configure "$build" "${checking[@]}" "${warnings[@]}" "${mpi_choice[@]}" -DCMAKE_PREFIX_PATH="$prefixes" \
    -DCMAKE_CXX_COMPILER="$(cuda_compiler)" -DCMAKE_CXX_FLAGS="${HASHGRAPH_PORTABLE_GPU:+-DHASHGRAPH_PORTABLE_GPU}" \
    -DHASHGRAPH_ENABLE_KERNELS=$kernels -DHASHGRAPH_ENABLE_FORTRAN=OFF -DHASHGRAPH_EMULATOR_DIR="$emulator_dir"
}

run_tests() {
  configure_v100
  compile "$build"
  if has_gpu; then
    say "running on this machine's GPU"
  else
    say "this machine has no GPU${gpu:+ that this Kokkos runs on}: running in the EMULATOR, with shuffled warps and the race check"
    use_emulator
    # On so small a device, the tests' small tables already need several teams and exceed the cache.
    export EMULATOR_SEED=${EMULATOR_SEED:-1} EMULATOR_RACES=1 EMULATOR_MULTIPROCESSORS=${EMULATOR_MULTIPROCESSORS:-1}
  fi
  run_ctest "$build" -LE packaging
}
