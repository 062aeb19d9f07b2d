# shellcheck shell=bash
# Kokkos 3.4 for the V100 (sm_70) with CUDA 11.8; nvcc 13 no longer knows that GPU.
# shellcheck disable=SC2154  # prefix comes from the calling script

toolkit=$prefix/cuda
export PATH=$toolkit/bin:$PATH CUDA_HOME=$toolkit CUDA_ROOT=$toolkit CUDAToolkit_ROOT=$toolkit
export NVCC_WRAPPER_DEFAULT_COMPILER=g++-11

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
  apt_install g++-11
  once "$prefix/.toolkit" unpack_toolkit
  once "$prefix/.kokkos" build_kokkos_package kokkos "$prefix" \
    -DCMAKE_CXX_COMPILER="$kokkos_sources/kokkos/bin/nvcc_wrapper" -DKokkos_ENABLE_SERIAL=ON \
    -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ARCH_VOLTA70=ON
  once "$prefix/.catch" unpack_catch2 "$prefix" "$(dpkg --print-architecture)"
}

# ptxas has already failed the build if any kernel spills.
check_kernels() {
  local kernel listing registers
  listing=$(cuobjdump --gpu-architecture sm_70 --dump-resource-usage "$build/bin/hashgraph-bench" | c++filt)
  for kernel in CountWindow {CountChunk,ScatterChunk}'<[^>]*OwnerOf' \
    {CountChunk,ScatterChunk,SplitInScratch}'<[^>]*BucketOf' MarkSampled Elect ProbeOne; do
    registers=$(grep -A1 "hashgraph::detail::$kernel" <<<"$listing" | grep -o 'REG:[0-9]*' | sort -t: -k2n | tail -n 1) ||
      die "cuobjdump shows no sm_70 code for $kernel"
    say "sm_70, no spills, at most ${registers#REG:} registers: ${kernel/<*]\*/ by }"
  done
}

run_tests() {
  configure "$build" "${checking[@]}" -DCMAKE_PREFIX_PATH="$prefix" -DMPI_EXECUTABLE_SUFFIX=.openmpi \
    -DCMAKE_CXX_COMPILER="$prefix/bin/nvcc_wrapper"
  NVCC_APPEND_FLAGS="-Xptxas --warn-on-spills,--warning-as-error" compile "$build"
  check_kernels
  if nvidia-smi -L 2>/dev/null | grep -q GPU; then
    run_ctest "$build" -LE packaging
  else
    say "NOT RUN: this machine has no GPU, so the v100 stack's tests were only built"
  fi
}
