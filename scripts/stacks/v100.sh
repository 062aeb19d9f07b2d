# shellcheck shell=bash
# Kokkos 3.4 for the V100 (sm_70) with CUDA 11.8; nvcc 13 no longer knows that GPU. Without a GPU, it runs in the emulator.
# shellcheck disable=SC2154  # prefix, build and root come from the calling script

toolkit=$prefix/cuda
export PATH=$toolkit/bin:$PATH CUDA_HOME=$toolkit CUDA_ROOT=$toolkit CUDAToolkit_ROOT=$toolkit
export NVCC_WRAPPER_DEFAULT_COMPILER=g++-11
# The emulator can stand in only for a shared runtime. A kernel that spills fails the build.
export NVCC_APPEND_FLAGS="-cudart shared -Xptxas --warn-on-spills,--warning-as-error -Werror cross-execution-space-call"
emulator=$root/build/emulator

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

prepare() {
  need_debian_12 v100
  install_native_packages
  apt_install g++-11 liblz4-dev
  once "$prefix/.toolkit" unpack_toolkit
  once "$toolkit/.cub" unpack_packages bookworm "$(dpkg --print-architecture)" "$toolkit/packages" libcub-dev libthrust-dev
  once "$prefix/.kokkos" build_kokkos_package kokkos "$prefix" \
    -DCMAKE_CXX_COMPILER="$kokkos_sources/kokkos/bin/nvcc_wrapper" -DKokkos_ENABLE_SERIAL=ON \
    -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_VOLTA70=ON
  once "$prefix/.catch" unpack_catch2 "$prefix" "$(dpkg --print-architecture)"
}

has_gpu() { nvidia-smi -L 2>/dev/null | grep -q GPU; }

# Builds the emulator, and makes later commands load it in place of CUDA's libraries.
use_emulator() {
  quietly cmake -S "$root/unit_tests/emulator" -B "$emulator" -G Ninja -DCMAKE_CXX_COMPILER=g++ -DMPI_EXECUTABLE_SUFFIX=.openmpi
  quietly cmake --build "$emulator" -j "$jobs"
  export LD_LIBRARY_PATH=$emulator${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

configure_v100() {
  local emulator_dir=$emulator
  ! has_gpu || emulator_dir=
  configure "$build" "${checking[@]}" -DCMAKE_PREFIX_PATH="$prefix" -DMPI_EXECUTABLE_SUFFIX=.openmpi \
    -DCMAKE_CXX_COMPILER="$prefix/bin/nvcc_wrapper" -DHASHGRAPH_ENABLE_FORTRAN=OFF -DHASHGRAPH_EMULATOR_DIR="$emulator_dir"
}

run_tests() {
  configure_v100
  compile "$build"
  if has_gpu; then
    say "running on this machine's GPU"
  else
    say "this machine has no GPU: running in the EMULATOR, with shuffled warps and the race check"
    use_emulator
    # On so small a device, the tests' small tables already need several teams and exceed the cache.
    export EMULATOR_SEED=${EMULATOR_SEED:-1} EMULATOR_RACES=1 EMULATOR_MULTIPROCESSORS=${EMULATOR_MULTIPROCESSORS:-1}
  fi
  run_ctest "$build" -LE packaging
}
