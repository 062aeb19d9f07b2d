# shellcheck shell=bash
# What is known of this machine's GPU and of a user's Kokkos for CUDA. A compute capability is written as in sm_70.
# shellcheck disable=SC2154  # prefix comes from the calling script

# cuda_kokkos 'PREFIX...': the first that holds a Kokkos built for CUDA.
cuda_kokkos() {
  local directory
  for directory in ${1//[:;]/ }; do
    if grep -rqs --include=KokkosCore_config.h '^#define KOKKOS_ENABLE_CUDA$' "$directory/include"; then
      echo "$directory"
      return
    fi
  done
}

# The nvcc_wrapper of the stack's Kokkos, if that was built for CUDA.
cuda_compiler() { cuda_kokkos "$prefix" | sed 's|$|/bin/nvcc_wrapper|'; }

# capability_of_kokkos PREFIX
capability_of_kokkos() {
  { grep -rhE --include=KokkosCore_config.h \
    '^#define KOKKOS_ARCH_(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)[0-9]+$' "$1/include" || true; } |
    sed -n '1s/.*[A-Z]//p'
}

# toolkit_of_kokkos PREFIX: the one that it was built with if that is still there, and else that of the nvcc on the PATH.
toolkit_of_kokkos() {
  local directory
  for directory in $(find "$1" -name KokkosConfig.cmake -exec sed -n -e 's/^ *SET(CUDAToolkit_ROOT *\(.*\))$/\1/Ip' \
    -e 's|^INTERFACE_INCLUDE_DIRECTORIES "\(.*\)/include"$|\1|p' {} +) "$(dirname "$(command -v nvcc)")/.."; do
    if [ -x "$directory/bin/nvcc" ]; then
      realpath --no-symlinks "$directory"
      return
    fi
  done
}

# Of the first GPU, or nothing. Older drivers tell only the name.
capability_of_gpu() {
  local told
  told=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | sed -n '1s/^\([0-9]*\)\.\([0-9]\)$/\1\2/p') || true
  [ -n "$told" ] || [[ $(nvidia-smi -L 2>/dev/null) != *V100* ]] || told=70
  echo "$told"
}

# code_runs_on CODE GPU: machine code serves the later GPUs of its own generation.
code_runs_on() { [ -n "$1" ] && [ -n "$2" ] && [ $(($1 / 10)) = $(($2 / 10)) ] && [ "$1" -le "$2" ]; }

# architecture_for GPU: the newest that Kokkos 3.4 knows and that runs there, or nothing.
architecture_for() {
  local name
  for name in AMPERE86 AMPERE80 TURING75 VOLTA72 VOLTA70 PASCAL61 PASCAL60; do
    if code_runs_on "${name: -2}" "$1"; then
      echo "$name"
      return
    fi
  done
}
