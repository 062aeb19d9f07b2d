# shellcheck shell=bash
# A stack is a file in scripts/stacks that defines `prepare` and `run_tests`.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/lib/apt.sh
source "$root/scripts/lib/apt.sh"
# shellcheck source=scripts/lib/kokkos.sh
source "$root/scripts/lib/kokkos.sh"
# shellcheck source=scripts/lib/cuda.sh
source "$root/scripts/lib/cuda.sh"
# shellcheck source=scripts/lib/build.sh
source "$root/scripts/lib/build.sh"
# shellcheck source=scripts/lib/needs.sh
source "$root/scripts/lib/needs.sh"
# shellcheck source=scripts/lib/python.sh
source "$root/scripts/lib/python.sh"

load_stack() {
  local known
  known=$(cd "$root/scripts/stacks" && echo *.sh)
  [ -f "$root/scripts/stacks/$1.sh" ] || die "no stack is named '$1'; there are: ${known//.sh/}"
  export prefix=$cache/$1 build=$root/build/$1
  # shellcheck source=/dev/null
  source "$root/scripts/stacks/$1.sh"
}
