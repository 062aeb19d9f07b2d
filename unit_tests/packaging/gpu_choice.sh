#!/usr/bin/env bash
# The v100 stack builds for the GPU that a stand-in for nvidia-smi reports, or else emulates a V100.
set -euo pipefail
# shellcheck source=scripts/lib/stack.sh
source "$(dirname "$0")/../../scripts/lib/stack.sh"
unset Kokkos_ROOT HASHGRAPH_EMULATE

# expect CHOICE NAME [COMPUTE_CAPABILITY]: without one, the driver is too old to tell it.
expect() (
  wanted=$1 name=$2 reported=${3:-}
  # shellcheck disable=SC2317  # the stack calls it
  nvidia-smi() {
    [ -n "$name" ] || return 9
    if [ "$1" = -L ]; then echo "GPU 0: $name"; elif [ -n "$reported" ]; then echo "$reported"; else return 2; fi
  }
  load_stack v100
  # shellcheck disable=SC2154  # the stack sets it
  choice="$architecture $(has_gpu && echo runs || echo emulates)"
  [ "$choice" = "$wanted" ] || die "for '$name' the stack chose '$choice', and not '$wanted'"
)

expect 'VOLTA70 emulates' ''
expect 'VOLTA70 runs' 'Tesla V100-SXM2-16GB'
expect 'VOLTA70 emulates' 'Tesla T4'
expect 'PASCAL60 runs' 'Tesla P100' 6.0
expect 'TURING75 runs' 'Tesla T4' 7.5
expect 'AMPERE80 runs' 'NVIDIA A100' 8.0
expect 'AMPERE86 runs' 'NVIDIA L4' 8.9
expect 'VOLTA70 emulates' 'NVIDIA H100' 9.0
expect 'VOLTA70 emulates' 'NVIDIA B200' 10.0
